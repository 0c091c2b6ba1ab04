import re
from collections.abc import Mapping
from decimal import Decimal

from django.db import transaction
from django.utils import timezone

from billing.preise import values
from billing.preise.models import Reihe, Wert
from billing.preise.readers import USD_BASIS, USD_KEY, Observation, normalise_code
from foundation.accounts.access import begin
from foundation.accounts.models import User
from foundation.accounts.roles import Role
from foundation.documents.models import Document
from foundation.errors import Refusal
from foundation.german import counted
from foundation.journal import services as journal
from foundation.months import Month

BUNKER_BASIS = "USD/t"
_UNITS = {Reihe.Art.BUNKER: BUNKER_BASIS, Reihe.Art.KURS: USD_BASIS}
_BASE_YEAR = re.compile(r"((?:19|20)[0-9]{2})(?: ?= ?100)?")
_DOLLARS_A_TON = re.compile(r"(usd|us-?\$|\$|(us-)?dollar) ?(/|je|pro|per) ?(m?t|tonne|ton)", re.IGNORECASE)
_LARGEST = Decimal(1_000_000)


def normalise_basis(basis: str) -> str:
    """`2021` gives `2021=100`, `$/mt` gives `USD/t`. Anything else stays."""
    basis = " ".join(basis.split())
    if found := _BASE_YEAR.fullmatch(basis):
        return f"{found[1]}=100"
    if re.fullmatch(r"(usd|\$) ?(/|je|pro|per) ?(eur|euro|€)", basis, re.IGNORECASE):
        return USD_BASIS
    return BUNKER_BASIS if _DOLLARS_A_TON.fullmatch(basis) else basis


def art_of(basis: str) -> str | None:
    """The kind of series that has this normalised base, if any."""
    if _BASE_YEAR.fullmatch(basis):
        return Reihe.Art.INDEX
    return next((art for art, unit in _UNITS.items() if unit == basis), None)


@transaction.atomic
def create_reihe(
    user: User, *, bezeichnung: str, art: str = "index", code: str = "", basis: str = "", statistik: str = ""
) -> Reihe:
    """An index needs its base year. Bunker prices are in dollars a ton, rates in dollars a euro."""
    behoerde = begin(user, user.behoerde, Role.VERWALTUNG)
    unit = _UNITS.get(Reihe.Art(art))
    basis = normalise_basis(basis) or unit or ""
    if art_of(basis) != art:
        wanted = f"Diese Art wird in {unit} geführt." if unit else "Bitte das Basisjahr angeben, etwa 2021."
        raise Refusal(wanted, field="basis")
    reihe = Reihe(
        behoerde=behoerde,
        art=art,
        code=normalise_code(code) or (USD_KEY if art == Reihe.Art.KURS else ""),
        bezeichnung=" ".join(bezeichnung.split()),
        basis=basis,
        statistik=statistik[:200],
    )
    if not 0 < len(reihe.bezeichnung) <= 200 or len(reihe.code) > 60:
        raise Refusal("Die Bezeichnung braucht 1 bis 200 Zeichen, die Nummer höchstens 60.")
    if behoerde.reihen.filter(name=str(reihe)).exists():
        raise Refusal(f"Die Reihe „{reihe}“ gibt es schon.", field="bezeichnung")
    reihe.save()
    journal.record(user, reihe, f"Preisreihe „{reihe}“ angelegt.")
    return reihe


@transaction.atomic
def set_values(
    user: User, reihe: Reihe, werte: Mapping[Month, Decimal], quelle: str, grund: str = ""
) -> list[Wert]:
    """Typed values. One that differs from the value held becomes a new version, and needs a reason."""
    reihe = begin(user, reihe, Role.VERWALTUNG)
    if not quelle.strip():
        raise Refusal("Bitte geben Sie an, woher die Werte stammen.", field="quelle")
    offered = {month: Observation(value) for month, value in werte.items()}
    found = values.changes(values.current([reihe])[reihe.pk], offered)
    corrected = values.corrections(found)
    if corrected and not grund.strip():
        raise Refusal(f"Sie ändern {corrected}. Bitte nennen Sie den Grund.", field="grund")
    return append(user, reihe, found, quelle, grund=grund)


def _check(reihe: Reihe, found: list[values.Change]) -> None:
    """Refuse values that no price or index can have."""
    for each in found:
        value, place = each.new.value, f"{reihe}, {each.monat}"
        if not value.is_finite() or not 0 < value < _LARGEST:
            raise Refusal(f"{place}: Der Wert muss größer als null und kleiner als eine Million sein.")
        if each.monat > Month.of(timezone.localdate()):
            raise Refusal(f"{place}: Der Monat liegt in der Zukunft; für ihn gibt es noch keinen Wert.")


def append(
    user: User | None,
    reihe: Reihe,
    found: list[values.Change],
    quelle: str,
    *,
    grund: str = "",
    document: Document | None = None,
) -> list[Wert]:
    """Write the changes as versions. The calling use case has authorised and holds the lock."""
    _check(reihe, found)
    rows = Wert.objects.bulk_create(
        Wert(
            reihe=reihe,
            monat=each.monat,
            version=each.old.version + 1 if each.old else 1,
            wert=each.new.value,
            kennzeichen=each.new.flag,
            quelle=quelle.strip()[:200],
            grund=grund.strip()[:400] if each.old else "",
            document=document,
            erfasst_von=user,
        )
        for each in found
    )
    if rows:
        werte = {row.monat.iso: row.wert for row in rows}
        journal.record(user, reihe, f"„{reihe}“: {summary(found)}.", werte=werte, quelle=quelle, grund=grund)
    return rows


def summary(found: list[values.Change]) -> str:
    counts = {
        "neu": sum(each.old is None for each in found),
        "berichtigt": sum(each.corrects for each in found),
        "mit neuem Kennzeichen": sum(each.old is not None and not each.corrects for each in found),
    }
    said = [f"{counted(n, 'Wert', 'Werte')} {what}" for what, n in counts.items() if n]
    return ", ".join(said) or "keine neuen Werte"
