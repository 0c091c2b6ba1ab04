"""Agreeing the clause and keeping its Verzeichnis. Once rows are accepted, every change needs a reason."""

from decimal import Decimal
from typing import Any

from django.db import transaction
from django.db.models import QuerySet

from billing.gleitung import standing
from billing.gleitung.agreement import klausel_of
from billing.gleitung.case import mass
from billing.gleitung.models import Eintrag, Klausel, Luecke, Monatsmeldung
from billing.preise.models import Reihe
from contracts.vertrag.models import Position, Vertrag
from foundation.accounts.access import begin
from foundation.accounts.models import User
from foundation.accounts.roles import Role
from foundation.db.rows import about, next_number, next_version
from foundation.errors import Refusal
from foundation.journal import changes
from foundation.journal import services as journal
from foundation.journal.models import Entry
from foundation.units import normalise_unit, same_unit
from foundation.workflow.services import require_reason

GAP_ROLES = (Role.BAUUEBERWACHUNG, Role.RECHNUNGSPRUEFUNG)
PRICES = ("basiswert_1", "basiswert_2", "marktpreis", "dichte", "kalkulierter_preis")


def needs_reason(vertrag: Vertrag) -> bool:
    return vertrag.meldungen.filter(status=Monatsmeldung.Status.ANGENOMMEN).exists()


def changes_after_acceptance(vertrag: Vertrag) -> QuerySet[Entry]:
    return Entry.objects.filter(data__contains='"nach_annahme":true', **about(vertrag))


def _values(row: Klausel | Eintrag) -> dict[str, Any]:
    """The fields that a person enters."""
    names = (f.name for f in row._meta.concrete_fields if f.editable and f.name not in ("id", "vertrag"))
    return {name: getattr(row, name) for name in names}


def _save(user: User, row: Klausel | Eintrag, before: dict[str, Any] | None, reason: str) -> None:
    """`before` is None for a new row."""
    after = _values(row)
    changed = {name: (old, after[name]) for name, old in (before or {}).items() if old != after[name]}
    if before and not changed:
        return
    if late := needs_reason(row.vertrag):
        require_reason(reason)
    row.save()
    name = f"Verzeichnis, {row}" if isinstance(row, Eintrag) else str(row)
    text = f"{name} geändert: {changes.described(row, changed)}." if before else f"{name} angelegt."
    journal.record(user, row.vertrag, changes.with_reason(text, reason), werte=after, nach_annahme=late)


def _fill(row: Klausel | Eintrag, fields: dict[str, Any]) -> None:
    changes.apply(row, fields)
    for name, value in fields.items():
        if isinstance(value, Decimal):
            # Trailing zeros would count as decimal places.
            setattr(row, name, Decimal(f"{value.normalize():f}"))
    changes.validate(row, {field.name for field in row._meta.fields} - {"vertrag", "nummer", "position"})


def check_reihe(vertrag: Vertrag, reihe: Reihe | None, art: str, field: str) -> None:
    if reihe is None or reihe.behoerde_id != vertrag.behoerde_id or reihe.art != art:
        raise Refusal(f"Bitte eine Reihe der Art „{Reihe.Art(art).label}“ wählen.", field=field)


def reihen_art(klausel: Klausel) -> str:
    return Reihe.Art.BUNKER if klausel.dredging else Reihe.Art.INDEX


def _check_terms(klausel: Klausel) -> None:
    if klausel.art == Klausel.Art.FORMBLATT_225 and klausel.versand is None:
        raise Refusal("Das Formblatt 225 braucht den Monat des Versands.", field="versand")
    for name in ("versand", "angebotsfrist"):
        if (month := getattr(klausel, name)) and month > klausel.eroeffnung:
            raise Refusal(f"{month} liegt nach der Eröffnung ({klausel.eroeffnung}).", field=name)
    if not klausel.dredging:
        return
    if klausel.versand and klausel.angebotsfrist and klausel.angebotsfrist < klausel.versand:
        raise Refusal("Die Angebotsfrist kann nicht vor dem Versand enden.", field="angebotsfrist")
    check_reihe(klausel.vertrag, klausel.kursreihe, Reihe.Art.KURS, "kursreihe")
    if klausel.ebv is not None and klausel.ebv < 0:
        raise Refusal("Der EBV darf nicht negativ sein.", field="ebv")


@transaction.atomic
def set_terms(
    user: User, vertrag: Vertrag, *, version: int | None = None, reason: str = "", **terms: Any
) -> Klausel:
    """Agree the clause or change its Terms, which are the fields of `Klausel`."""
    vertrag = begin(user, vertrag, Role.VERWALTUNG)
    klausel = klausel_of(vertrag) or Klausel(vertrag=vertrag)
    before, dredging = _values(klausel) if klausel.pk else None, klausel.dredging
    next_version(klausel, version)
    _fill(klausel, terms)
    if klausel.dredging != dredging and vertrag.verzeichnis.exists():
        raise Refusal(
            "Zwischen 376-B und 225 oder 225a lässt sich nur bei leerem Verzeichnis wechseln.", field="art"
        )
    if not klausel.dredging:
        klausel.angebotsfrist, klausel.kursreihe, klausel.ebv, klausel.hafen = None, None, None, ""
    _check_terms(klausel)
    _save(user, klausel, before, reason)
    return klausel


def _check_eintrag(entry: Eintrag) -> None:
    vertrag = entry.vertrag
    if (klausel := klausel_of(vertrag)) is None:
        raise Refusal("Bitte legen Sie zuerst die Bedingungen der Klausel fest.")
    if not vertrag.positionen.recordable().filter(pk=entry.position_id).exists():
        raise Refusal("Diese Position lässt sich in diesem Vertrag nicht abrechnen.", field="position")
    entry.stoff, entry.einheit = " ".join(entry.stoff.split()), normalise_unit(entry.einheit)
    entry.treibstoff = entry.treibstoff if klausel.dredging else ""
    if klausel.dredging and not same_unit(entry.einheit, "t"):
        raise Refusal("Das Formblatt 376-B rechnet Treibstoffe in t ab.", field="einheit")
    for name in set(PRICES) - set(klausel.price_fields(entry.treibstoff)):
        setattr(entry, name, None)
    for name in ("faktor", "limit", *PRICES):
        if (value := getattr(entry, name)) is not None and value <= 0:
            raise Refusal("Der Wert muss größer als null sein.", field=name)
    check_reihe(vertrag, entry.reihe, reihen_art(klausel), "reihe")
    for field, cause in entry.lacks(klausel):
        raise Refusal(cause, field=field)
    others = vertrag.verzeichnis.filter(position=entry.position).exclude(pk=entry.pk)
    if entry.stoff.casefold() in {other.stoff.casefold() for other in others}:
        raise Refusal(f"{entry} steht schon im Verzeichnis.", field="stoff")


@transaction.atomic
def add_eintrag(
    user: User, vertrag: Vertrag, *, position: Position, reason: str = "", **fields: Any
) -> Eintrag:
    """`fields` are those of `Eintrag`. A Nachtrag's position is added like any other."""
    vertrag = begin(user, vertrag, Role.VERWALTUNG)
    entry = Eintrag(vertrag=vertrag, position=position, nummer=next_number(vertrag.verzeichnis))
    _fill(entry, fields)
    _check_eintrag(entry)
    _save(user, entry, None, reason)
    return entry


def _has_base_price(entry: Eintrag) -> bool:
    """Without one nothing was ever billed, and „Reihe wechseln“ has no price to keep."""
    try:
        standing.of_entry(standing.required(entry.vertrag), entry.pk)
    except Refusal:
        return False
    return True


def fixed_fields(entry: Eintrag) -> set[str]:
    """What rows and changes of series rest on."""
    fixed = {"position", "einheit"} if entry.zeilen.exists() else set()
    settled = entry.wechsel.exists() or (entry.zeilen.standing().exists() and _has_base_price(entry))
    return fixed | {"reihe"} if settled else fixed


@transaction.atomic
def change_eintrag(
    user: User, eintrag: Eintrag, *, version: int | None = None, reason: str = "", **fields: Any
) -> Eintrag:
    entry = begin(user, eintrag, Role.VERWALTUNG)
    before = _values(entry)
    next_version(entry, version)
    for name in sorted(fixed_fields(entry) & fields.keys()):
        if fields[name] != getattr(entry, name):
            hint = " Bitte nutzen Sie „Reihe wechseln“." * (name == "reihe")
            raise Refusal(f"Darauf beruhen schon gemeldete Mengen; es bleibt, wie es ist.{hint}", field=name)
    _fill(entry, fields)
    _check_eintrag(entry)
    _save(user, entry, before, reason)
    return entry


def removable(entry: Eintrag) -> bool:
    return not (entry.zeilen.exists() or entry.wechsel.exists() or entry.luecken.exists())


@transaction.atomic
def remove_eintrag(user: User, eintrag: Eintrag, reason: str) -> None:
    entry = begin(user, eintrag, Role.VERWALTUNG)
    require_reason(reason)
    if not removable(entry):
        raise Refusal(f"Zu {entry} gibt es schon Meldungen oder Vermerke. Der Eintrag bleibt.")
    journal.record(user, entry.vertrag, changes.with_reason(f"Verzeichnis, {entry} entfernt.", reason))
    entry.delete()


@transaction.atomic
def excuse_gap(user: User, eintrag: Eintrag, stoffmenge: Decimal, reason: str) -> Luecke:
    """Let the Schlussrechnung pass although up to this much billed material was never reported."""
    entry = begin(user, eintrag, *GAP_ROLES)
    require_reason(reason)
    if stoffmenge < 0:
        raise Refusal("Die Menge darf nicht negativ sein.", field="stoffmenge")
    text = f"Verzeichnis, {entry}: Bis zu {mass(entry, stoffmenge)} bleiben ohne Meldung."
    journal.record(user, entry.vertrag, changes.with_reason(text, reason))
    return Luecke.objects.create(eintrag=entry, stoffmenge=stoffmenge, grund=reason.strip(), user=user)
