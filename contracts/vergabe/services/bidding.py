"""Bids, the rules by which they are scored, and closing the tender."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from decimal import Decimal
from typing import Any

from django.db import transaction

from contracts.vergabe import stored_lv, wertung
from contracts.vergabe.models import Angebot, Vergabe
from contracts.vergabe.rules.bids import Bid, Choice, priced
from contracts.vergabe.rules.scoring import filled
from contracts.vergabe.services.common import assign, begin_change
from contracts.vertrag.lv import fit
from contracts.vertrag.lv.matching import match_key
from contracts.vertrag.lv.merge import merge_prices
from contracts.vertrag.lv.model import Art, Lv, LvPosition
from contracts.vertrag.lv.notes import naming
from contracts.vertrag.models import Vertrag
from foundation.accounts.models import User
from foundation.db.rows import next_version
from foundation.documents.models import Document
from foundation.errors import Refusal
from foundation.journal import services as journal
from foundation.units import same_unit


def _changed(user: User, vergabe: Vergabe, text: str, **data: Any) -> None:
    vergabe.version_wertung += 1
    vergabe.save()
    journal.record(user, vergabe, text, **data)


def check_unchanged(vergabe: Vergabe, seen: int | None) -> None:
    if seen is not None and seen != vergabe.version_wertung:
        raise Refusal(
            "Angebote oder Wertungsregeln wurden inzwischen geändert. Bitte öffnen Sie die Seite neu."
        )


def _need_lv(vergabe: Vergabe) -> Lv:
    if not vergabe.lv.positionen:
        raise Refusal("Bitte erfassen Sie zuerst das LV der Ausschreibung.")
    return vergabe.lv


def merged(vergabe: Vergabe, file: Lv) -> Lv:
    """The tender's LV with the prices of a bid's file. Other OZ, quantities or units are refused."""
    lv = merge_prices(_need_lv(vergabe), file)
    units = {match_key(position.oz): position.einheit for position in file.positionen}
    other = [
        f"OZ {p.oz} ({unit} statt {p.einheit})"
        for p in lv.positionen
        if (unit := units.get(match_key(p.oz))) and p.einheit and not same_unit(unit, p.einheit)
    ]
    if other:
        raise Refusal(naming("Das Angebot nennt eine andere Einheit als das LV", other))
    fit.refuse(fit.problems(lv))
    return lv


def _without_texts(tender: Lv, lv: Lv) -> Lv:
    """A long text stays only where the bidder completed it."""
    positions = tuple(
        replace(offered, kurztext="", langtext="" if offered.langtext == asked.langtext else offered.langtext)
        for asked, offered in zip(tender.positionen, lv.positionen, strict=True)
    )
    return replace(lv, positionen=positions, hinweise=())


def _with_typed(tender: Lv, lv: Lv, preise: Mapping[str, Decimal | None], mengen: Mapping[str, Any]) -> Lv:
    if unknown := sorted({*preise, *mengen} - {p.oz for p in tender.positionen}):
        raise Refusal(naming("Diese OZ gibt es im LV nicht", unknown))

    def typed(asked: LvPosition, held: LvPosition) -> LvPosition:
        changes: dict[str, Any] = {}
        if asked.oz in preise:
            changes["zuschlag_prozent" if asked.art is Art.ZUSCHLAG else "ep"] = preise[asked.oz]
        if asked.oz in mengen and asked.menge is None:
            changes["menge"] = mengen[asked.oz]
        new = replace(held, **changes)
        return held if new == held else replace(new, betrag_laut_datei=None)

    return replace(lv, positionen=tuple(map(typed, tender.positionen, lv.positionen)))


def _stoffpreise(vergabe: Vergabe, prices: Mapping[int, Decimal | None]) -> dict[str, str]:
    given = {pk: price for pk, price in prices.items() if price is not None}
    if given.keys() - set(vergabe.stoffe.values_list("pk", flat=True)) or min(given.values(), default=1) <= 0:
        raise Refusal(
            "Ein Stoffpreis muss größer als null sein und zu einem Stoff des Verzeichnisses gehören."
        )
    return {str(pk): f"{price:f}" for pk, price in given.items()}


def _own(vergabe: Vergabe, angebot: Angebot) -> Angebot:
    row = vergabe.angebote.filter(pk=angebot.pk).first()
    if row is None:
        raise Refusal("Dieses Angebot gehört nicht zu der Vergabe.")
    return row


@transaction.atomic
def save_angebot(
    user: User,
    vergabe: Vergabe,
    angebot: Angebot | None = None,
    *,
    file: Lv | None = None,
    document: Document | None = None,
    preise: Mapping[str, Decimal | None] | None = None,
    mengen: Mapping[str, Decimal | None] | None = None,
    stoffpreise: Mapping[int, Decimal | None] | None = None,
    seen: int | None = None,
    **fields: Any,
) -> Angebot:
    """A bid from a `file`, or with typed `preise` by OZ; those that are not named stay.

    `fields` are `bieter`, `nachlass_prozent`, `lohngleitung` and `ausschluss`.
    """
    vergabe = begin_change(user, vergabe)
    tender = _need_lv(vergabe)
    row = _own(vergabe, angebot) if angebot else Angebot(vergabe=vergabe)
    next_version(row, seen)
    if file:
        lv, row.document = _without_texts(tender, merged(vergabe, file)), document
    else:
        lv = row.lv if angebot else _without_texts(tender, priced(tender, Bid("", Lv(()))))
    lv = _with_typed(tender, lv, preise or {}, mengen or {})
    lv = replace(lv, nachlass_prozent=fields.pop("nachlass_prozent", lv.nachlass_prozent))
    fit.refuse(fit.problems(lv))
    if lv.nachlass_prozent is not None and lv.nachlass_prozent >= 100:
        raise Refusal("Der Nachlass muss unter 100 % liegen.", field="nachlass_prozent")
    assign(row, {"bieter": row.bieter} | fields)
    if vergabe.angebote.filter(bieter=row.bieter).exclude(pk=row.pk).exists():
        raise Refusal(
            f"Von „{row}“ gibt es schon ein Angebot. Geben Sie einem weiteren einen Zusatz.", field="bieter"
        )
    if stoffpreise is not None:
        row.stoffpreise = _stoffpreise(vergabe, stoffpreise)
    row.lv, row.stored_lv = lv, stored_lv.dump(lv)
    row.save()
    typed = {
        "preise": preise,
        "mengen": mengen,
        "nachlass": lv.nachlass_prozent,
        "stoffpreise": row.stoffpreise,
    }
    _changed(user, vergabe, f"Angebot von „{row}“ gespeichert.", **typed, **fields)
    return row


@transaction.atomic
def remove_angebot(user: User, angebot: Angebot, grund: str) -> None:
    """For a bid that was entered by mistake. Its file and its journal entries stay."""
    vergabe = begin_change(user, angebot.vergabe)
    if not grund.strip():
        raise Refusal("Bitte nennen Sie den Grund.", field="grund")
    _own(vergabe, angebot).delete()
    _changed(user, vergabe, f"Angebot von „{angebot}“ entfernt: {grund}")


@transaction.atomic
def set_rules(
    user: User,
    vergabe: Vergabe,
    *,
    wahlgruppen: Sequence[Choice] = (),
    unwesentlich: Sequence[str] = (),
    mit_bedarf: bool = True,
    seen: int | None = None,
) -> None:
    vergabe = begin_change(user, vergabe)
    check_unchanged(vergabe, seen)
    rules = {
        "wahlgruppen": list(wahlgruppen),
        "unwesentlich": sorted(set(unwesentlich)),
        "mit_bedarf": mit_bedarf,
    }
    assign(vergabe, rules)
    wertung.tender(vergabe)  # refuses unknown and repeated OZ
    _changed(user, vergabe, "Wertungsregeln geändert.", **rules)


def contract_lv(vergabe: Vergabe, angebot: Angebot, agreed: Mapping[str, Decimal]) -> Lv:
    """The tender's texts with the bid's prices, and with the `agreed` ones where it named none."""
    lv = filled(priced(vergabe.lv, Bid(angebot.bieter, angebot.lv)), agreed)
    texts = {position.oz: position.langtext for position in angebot.lv.positionen}
    return replace(
        lv, positionen=tuple(replace(p, langtext=texts[p.oz] or p.langtext) for p in lv.positionen)
    )


@transaction.atomic
def close(user: User, angebot: Angebot, vertrag: Vertrag, grund: str) -> None:
    """The last step of the award, which freezes the tender."""
    vergabe = begin_change(user, angebot.vergabe)
    vergabe.angebote.filter(pk=angebot.pk).update(beauftragt=True)
    vergabe.status, vergabe.vertrag, vergabe.grund_zuschlag = Vergabe.Status.VERGEBEN, vertrag, grund
    _changed(user, vergabe, f"Zuschlag an „{angebot}“: Vertrag {vertrag.nummer}.", grund=grund)
