"""The award: a bid becomes the contract, with its LV, Nachlass, clause and Verzeichnis."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from decimal import Decimal
from typing import Any

from django.db import transaction

from billing.gleitung.services.klausel import add_eintrag, set_terms
from billing.preise.models import Reihe
from billing.preise.readers import same_code
from contracts.vergabe import plan, wertung
from contracts.vergabe.models import Angebot, Stoff, Vergabe
from contracts.vergabe.services import bidding
from contracts.vergabe.services.common import begin_change
from contracts.vertrag.lv.model import Lv
from contracts.vertrag.lv.notes import naming
from contracts.vertrag.models import Vertrag
from contracts.vertrag.services.lv import add_lv
from contracts.vertrag.services.vertrag import create_vertrag
from foundation.accounts.access import begin
from foundation.accounts.models import Firma, User
from foundation.accounts.roles import Role
from foundation.accounts.services.authority import create_firma
from foundation.errors import Refusal
from foundation.months import Month

_CONTRACT_PLACES = Decimal("0.001")


def state_of(vergabe: Vergabe) -> int:
    """Grows with every change to the tender or a bid."""
    return vergabe.version + vergabe.version_wertung


def awardable(vergabe: Vergabe, angebot: Angebot) -> wertung.Result:
    """The bid's score, or a Refusal that says why it cannot become the contract."""
    result = next((each for each in wertung.results(vergabe) if each.angebot == angebot), None)
    if result is None or result.score.excluded:
        raise Refusal(f"Das Angebot von „{angebot}“ ist nicht in der Wertung.")
    lacking = list(plan.gaps(vergabe, plan.entries(vergabe)))
    lacking += [
        f"{stoff}: Der Stoffpreis des Bieters fehlt." for stoff, price in result.stoffpreise if not price
    ]
    if lacking:
        raise Refusal(" ".join(lacking))
    return result


def _split_nachlass(lv: Lv) -> tuple[Lv, Decimal]:
    """A plain percentage becomes the contract's Nachlass; any other discount stays in the LV."""
    percent = lv.nachlass_prozent
    if (
        not percent
        or percent < 0
        or percent % _CONTRACT_PLACES
        or lv.nachlass_betrag
        or lv.pauschale is not None
    ):
        return lv, Decimal(0)
    return replace(lv, nachlass_prozent=None), percent.quantize(_CONTRACT_PLACES)


def fits(stoff: Stoff, reihe: Reihe) -> bool:
    """A series with another GP number than the Verzeichnis names is not the one that was agreed."""
    if stoff.treibstoff:
        return reihe.art == Reihe.Art.BUNKER
    return reihe.art == Reihe.Art.INDEX and (not reihe.code or same_code(reihe.code, stoff.gp_nummer))


def _prices(vergabe: Vergabe, angebot: Angebot, entry: plan.Entry) -> dict[str, Any]:
    stoff, mean = entry.stoff, entry.basiswert and entry.basiswert.value
    if vergabe.klausel == Vergabe.Klausel.FB_225A:
        return {"basiswert_2": angebot.stoffpreis(stoff)}
    if stoff.treibstoff == "diesel":
        return {"marktpreis": mean, "dichte": stoff.dichte}
    return {} if stoff.treibstoff else {"basiswert_1": mean}


def _fill_verzeichnis(
    user: User, vertrag: Vertrag, angebot: Angebot, entries: Sequence[plan.Entry], reihen: Mapping[int, Reihe]
) -> None:
    positions = {position.oz: position for position in vertrag.positionen.defer("langtext")}
    for entry in entries:
        stoff = entry.stoff
        if stoff.pk not in reihen or not fits(stoff, reihen[stoff.pk]):
            raise Refusal(
                f"Bitte wählen Sie die Preisreihe, die zu „{stoff}“ gehört.", field=f"reihe_{stoff.pk}"
            )
        for line in entry.lines:
            add_eintrag(
                user,
                vertrag,
                position=positions[line.row.oz],
                stoff=stoff.name,
                einheit=stoff.einheit,
                reihe=reihen[stoff.pk],
                zeitpunkt=stoff.zeitpunkt.lower(),
                faktor=line.row.faktor,
                treibstoff=stoff.treibstoff,
                **_prices(angebot.vergabe, angebot, entry),
            )


@transaction.atomic
def award(
    user: User,
    angebot: Angebot,
    *,
    firma: Firma | None = None,
    anschrift: str = "",
    reihen: Mapping[int, Reihe] | None = None,
    kursreihe: Reihe | None = None,
    preise: Mapping[str, Decimal] | None = None,
    grund: str = "",
    seen: int | None = None,
    **fields: Any,
) -> Vertrag:
    """Make the contract and freeze the tender.

    Without `firma`, the bidder is entered as a firm at `anschrift`. `reihen` are by the id of the Stoff,
    `preise` are those agreed where the bid named none, and `fields` are the contract's.
    """
    begin(user, user.behoerde, Role.VERWALTUNG)
    vergabe = begin_change(user, angebot.vergabe)
    if seen is not None and seen != state_of(vergabe):
        raise Refusal("Die Vergabe wurde inzwischen geändert. Bitte prüfen Sie die Wertung noch einmal.")
    result = awardable(vergabe, angebot)
    angebot, preise = result.angebot, preise or {}
    if result.score.rank != 1 and not grund.strip():
        raise Refusal(
            "Bitte begründen Sie den Zuschlag auf ein Angebot, das nicht vorn liegt.", field="grund"
        )
    if unsettled := sorted(preise.keys() ^ set(result.score.missing)):
        raise Refusal(naming("Ein Preis ist genau dort zu vereinbaren, wo er im Angebot fehlt", unsettled))
    if not firma and not anschrift.strip():
        raise Refusal("Bitte wählen Sie die Firma oder geben Sie ihre Anschrift an.", field="anschrift")
    lv, nachlass = _split_nachlass(bidding.contract_lv(vergabe, angebot, preise))
    vertrag = create_vertrag(
        user,
        firma=firma or create_firma(user, name=angebot.bieter, anschrift=anschrift),
        **facts(vergabe) | fields | {"nachlass_prozent": nachlass},
    )
    add_lv(user, vertrag, lv)
    if vergabe.has_klausel:
        months = {
            name: Month.of(getattr(vergabe, name)) for name in ("versand", "angebotsfrist", "eroeffnung")
        }
        terms: dict[str, Any] = {"hafen": vergabe.hafen, "ebv": vergabe.ebv, "kursreihe": kursreihe, **months}
        set_terms(user, vertrag, art=vergabe.klausel, **terms)
        _fill_verzeichnis(user, vertrag, angebot, plan.entries(vergabe), reihen or {})
    bidding.close(user, angebot, vertrag, grund.strip())
    vertrag.refresh_from_db()
    return vertrag


def facts(vergabe: Vergabe) -> dict[str, Any]:
    """What the tender already says about the contract."""
    same = {name: getattr(vergabe, name) for name in ("nummer", "bezeichnung", "baustelle")}
    return same | {"ende": vergabe.fertigstellung}
