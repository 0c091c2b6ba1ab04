"""What follows when a sheet is signed or discarded, or stops being mere evidence (V 450 nos. 2.8 and 6)."""

from django.db.models import Q

from contracts.aufmass import working
from contracts.aufmass.models import Mengenberechnung, Messung, Rechenzeile
from contracts.aufmass.services import berechnung as berechnungen
from contracts.mengen.models import Nachweis
from contracts.vertrag.models import Vertrag
from foundation.accounts.models import User

S = Mengenberechnung.Status


def follow_sheet(user: User | None, blatt: Nachweis) -> None:
    waiting = blatt.berechnungen.filter(status=S.WARTET)
    if blatt.status == Nachweis.Status.VERWORFEN:
        Rechenzeile.objects.filter(quelle__blatt=blatt).update(quelle=None)
        waiting.update(status=S.PRUEFUNG, blatt=None)
    elif blatt.is_signed and waiting.exists():
        # The lines that a file changes are reversed when its Mengenberechnung is confirmed.
        waiting.update(status=S.ENTWURF)
    elif blatt.is_signed:
        _withdraw_replaced(user, blatt)
        berechnungen.fill(user, blatt)


def _withdraw_replaced(user: User | None, blatt: Nachweis) -> None:
    reason = f"ersetzt durch {blatt}"
    replaced = Q(quelle__ersatz__blatt=blatt)
    if blatt.ersetzt:
        replaced |= Q(quelle__blatt=blatt.ersetzt)
        for draft in blatt.ersetzt.berechnungen.open().filter(datei=None):
            berechnungen.close_unconfirmed(None, draft, f"{blatt.ersetzt} ist {reason}.")
    citing = blatt.vertrag.berechnungen.current().filter(
        status=S.BESTAETIGT, pk__in=Rechenzeile.objects.filter(replaced).values("berechnung")
    )
    for berechnung in citing:
        _withdraw_lines(user, berechnung, reason)


def _withdraw_lines(user: User | None, berechnung: Mengenberechnung, reason: str) -> None:
    """Lines that build on a replaced one are reversed with it, and wait in a correction."""
    before, lines = working.stored_lines(berechnung), working.stored_lines(berechnung)
    working.work_out(berechnung, lines)
    dependent = [
        line
        for old, line in zip(before, lines, strict=True)
        if old.menge is not None and not line.struck
        if line.ergebnis != old.ergebnis or _new_foreign(old, line)
    ]
    if any(_new_foreign(old, line) for old, line in zip(before, lines, strict=True) if not line.counts):
        # A Hilfswert holds a replaced number, and any line may draw on it.
        dependent = [line for line in lines if line.menge is not None and "[" in line.ansatz] + dependent
    berechnungen.take_back(user, [line for line in lines if line.struck] + dependent, reason)
    if dependent and not berechnung.ersatz.open().exists():
        numbers = ", ".join(map(str, sorted({line.nr for line in dependent})))
        berechnungen.open_correction(user, berechnung, f"Die Grundlage von Zeile {numbers} ist {reason}.")


def _new_foreign(old: Rechenzeile, new: Rechenzeile) -> bool:
    return bool(set(new.fremd.split("; ")) - {"", *old.fremd.split("; ")})


def reopen_evidence(user: User, vertrag: Vertrag, kind: type[Nachweis], positions: set[int]) -> None:
    """A Mengenberechnung that was confirmed without these positions gets a correction, which posts them."""
    billed = vertrag.positionen.filter(pk__in=positions, abrechnungsart__in=kind.ABRECHNUNGSARTEN)
    sources = Messung.objects.in_force().filter(blatt__art=kind._meta.model_name, position__in=billed)
    confirmed = vertrag.berechnungen.current().filter(status=S.BESTAETIGT, zeilen__quelle__in=sources)
    for berechnung in confirmed.distinct().order_by("nummer"):
        if not berechnung.ersatz.open().exists():
            berechnungen.open_correction(user, berechnung, "Die Abrechnungsart einer OZ wurde geändert.")
