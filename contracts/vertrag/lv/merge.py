"""Put a bid's prices (phase 84) into the tender that it answers."""

from dataclasses import replace

from contracts.vertrag.lv.matching import match_key
from contracts.vertrag.lv.model import Art, Lv, LvPosition, LvSection
from contracts.vertrag.lv.notes import PRICES_ONLY, is_prices_only, price_notes
from contracts.vertrag.lv.sums import lv_sum
from foundation.errors import Problem, ReadError
from foundation.german import number

__all__ = ["is_prices_only", "merge_prices"]

_MOST_NAMED = 20


def merge_prices(lv: Lv, priced: Lv) -> Lv:
    """`lv` with all prices, discounts and lump sums replaced by those of `priced`.

    A position that the bid leaves out stays without a price and is named in the notes.
    A price for an unknown OZ, or for another quantity, is a ReadError.
    """
    if is_prices_only(lv):
        raise ReadError.at(
            "", "Die erste Datei enthält nur Preise. Dazu gehört die Ausschreibung (Phase 81 oder 83)."
        )
    if lv_sum(priced).net is None:
        raise ReadError.at("", "Die Angebotsdatei enthält keine Preise.")
    prices = {match_key(p.oz): p for p in priced.positionen}
    terms = {match_key(s.oz): s for s in priced.abschnitte}
    if problems := _mismatches(lv, priced):
        more = len(problems) - _MOST_NAMED
        rest = (
            [Problem("", f"{more} weitere Abweichungen. Gehört das Angebot zu diesem LV?")]
            if more > 0
            else []
        )
        raise ReadError(problems[:_MOST_NAMED] + rest)
    bare = is_prices_only(priced)
    merged = replace(
        lv,
        positionen=tuple(_priced(p, prices.get(match_key(p.oz)), bare) for p in lv.positionen),
        abschnitte=tuple(_with_terms(s, terms.get(match_key(s.oz))) for s in lv.abschnitte),
        format=" + ".join(filter(None, (lv.format, priced.format))),
        bieter=priced.bieter or lv.bieter,
        nachlass_prozent=priced.nachlass_prozent,
        nachlass_betrag=priced.nachlass_betrag,
        pauschale=priced.pauschale,
        summe_laut_datei=priced.summe_laut_datei,
    )
    notes = [note for note in (*lv.hinweise, *priced.hinweise) if note != PRICES_ONLY]
    return replace(merged, hinweise=tuple(dict.fromkeys([*notes, *price_notes(merged)])))


def _mismatches(lv: Lv, priced: Lv) -> list[Problem]:
    positions = {match_key(p.oz): p for p in lv.positionen}
    sections = {match_key(s.oz) for s in lv.abschnitte}
    problems = []
    for offer in priced.positionen:
        position = positions.get(match_key(offer.oz))
        if position is None:
            problems.append(Problem(f"OZ {offer.oz}", "Die Position steht im Angebot, aber nicht im LV."))
        elif offer.menge and position.menge is not None and offer.menge != position.menge:
            cause = f"Das Angebot nennt die Menge {number(offer.menge)}, das LV {number(position.menge)}."
            problems.append(Problem(f"OZ {offer.oz}", cause))
    for section in priced.abschnitte:
        has_terms = section.nachlass_prozent or section.nachlass_betrag or section.pauschale is not None
        if has_terms and match_key(section.oz) not in sections:
            cause = "Das Angebot nennt Nachlass oder Pauschale für einen Abschnitt, den das LV nicht hat."
            problems.append(Problem(f"Abschnitt {section.oz}", cause))
    return problems


def _priced(position: LvPosition, offer: LvPosition | None, bare: bool) -> LvPosition:
    offer = offer or LvPosition(position.oz, "", None, "", None)
    is_zuschlag = position.art is Art.ZUSCHLAG
    ep = offer.ep
    if ep is None and position.art is Art.PAUSCHAL and position.menge == 1 and not offer.nachlass_prozent:
        ep = offer.betrag_laut_datei
    completed = bare and offer.langtext
    return replace(
        position,
        menge=offer.menge if position.menge is None and not is_zuschlag else position.menge,
        ep=None if is_zuschlag else ep,
        nachlass_prozent=offer.nachlass_prozent,
        zuschlag_prozent=offer.zuschlag_prozent if is_zuschlag else None,
        betrag_laut_datei=offer.betrag_laut_datei,
        langtext=f"{position.langtext}\n\nAngaben des Bieters: {offer.langtext}"
        if completed
        else position.langtext,
    )


def _with_terms(section: LvSection, offer: LvSection | None) -> LvSection:
    offer = offer or LvSection(section.oz, "")
    return replace(
        section,
        nachlass_prozent=offer.nachlass_prozent,
        nachlass_betrag=offer.nachlass_betrag,
        pauschale=offer.pauschale,
    )
