"""Gathers an invoice's inputs from the contract as it is now, and computes its statement."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

from billing.gleitung import case as gleitung
from billing.gleitung import klausel
from billing.gleitung.klausel.explain import Explanation, explain
from billing.rechnung import hints, lines
from billing.rechnung.berechnung import statement as data
from billing.rechnung.berechnung.model import (
    SICHERHEIT,
    AbzugArt,
    Deduction,
    Earlier,
    Inputs,
    Previous,
    Security,
    Single,
    Tax,
    security_label,
)
from billing.rechnung.berechnung.settle import settle, settle_single
from billing.rechnung.berechnung.statement import Head, Statement
from billing.rechnung.konto import Konto, konto, takes_over
from billing.rechnung.models import Abnahme, Abzug, Buergschaft, Rechnung, Stand
from billing.rechnung.models.rechnung import OWN_DOCUMENTS
from contracts.vertrag import sums
from contracts.vertrag.lv.leistung import Leistung, leistung
from foundation.deadlines import Deadline, days_after
from foundation.errors import Refusal
from foundation.german import euro
from foundation.journal.memo import bounded, remembered
from foundation.money import ZERO

ABSCHLAG_DAYS = 21


@dataclass(frozen=True)
class Assembled:
    statement: Statement
    blockers: tuple[str, ...] = ()
    """Why it cannot be certified yet."""
    stored_hash: str = ""
    clause: klausel.Result | None = None
    """Where it is already computed."""

    @cached_property
    def encoded(self) -> bytes:
        return data.encode(self.statement)

    @cached_property
    def content_hash(self) -> str:
        return self.stored_hash or data.content_hash(self.encoded)

    @cached_property
    def explanation(self) -> Explanation | None:
        case = self.statement.gleitung
        return explain(self.clause or klausel.compute(klausel.parse_case(case))) if case else None

    def store(self) -> Stand:
        return Stand.objects.create(content_hash=self.content_hash, daten=self.encoded.decode())


def deadlines(rechnung: Rechnung) -> tuple[Deadline | None, Deadline | None]:
    """For payment (§ 16 Abs. 1 Nr. 3 and Abs. 3 Nr. 1 VOB/B) and for Skonto, from the day of receipt."""
    vertrag, received = rechnung.vertrag, rechnung.eingang
    if received is None:
        return None, None
    days = vertrag.zahlungsfrist_schluss if rechnung.is_schluss else ABSCHLAG_DAYS
    skonto = days_after(received, vertrag.skonto_tage, vertrag.land) if vertrag.skonto_prozent else None
    return days_after(received, days, vertrag.land), skonto


def _retention_label(rechnung: Rechnung, account: Konto) -> str:
    key = rechnung.freigabe_von
    return (
        security_label(schluss=bool(account.schluss)) if key == SICHERHEIT else str(Abzug.objects.get(pk=key))
    )


def _head(rechnung: Rechnung, **more: Any) -> Head:
    firma = rechnung.vertrag.firma
    return Head(
        vertrag=rechnung.vertrag.nummer,
        auftragnehmer=f"{firma.name}\n{firma.anschrift}",
        art=str(rechnung.art),
        nummer=rechnung.nummer,
        datum=rechnung.datum,
        stichtag=rechnung.stichtag,
        bemerkung=rechnung.bemerkung,
        **more,
    )


def _own_document(rechnung: Rechnung, account: Konto) -> Assembled:
    blockers = []
    if cancelled := rechnung.storniert:
        row = account.row(cancelled)
        single = Single(f"Aufhebung von {cancelled}", -row.faellig, cancelled.result.steuer, row.offen)
        if cancelled != account.in_force[-1]:
            blockers.append(f"Nach {cancelled} wurde schon weiter abgerechnet.")
    else:
        amount, held = rechnung.betrag_gefordert or ZERO, account.retained.get(rechnung.freigabe_von, ZERO)
        tax = account.last.result.steuer if account.last else Tax()
        single = Single(f"Freigabe aus {_retention_label(rechnung, account)}", amount, tax)
        if amount > held:
            blockers.append(f"Einbehalten sind nur noch {euro(held)}.")
    return Assembled(
        Statement(1, _head(rechnung), settle_single(single), einzelbetrag=single), tuple(blockers)
    )


def _terms(rechnung: Rechnung, account: Konto, abnahme: Abnahme | None, *, checked: bool) -> Inputs:
    """All inputs but quantities and Gleitung. The contractor knows only the deductions that were approved."""
    vertrag, schluss, last = rechnung.vertrag, rechnung.is_schluss, account.last
    known = last.result.abzuege if last else ()
    before = last.result.stand if last else Previous()
    secured = Buergschaft.Art.MAENGEL if schluss else Buergschaft.Art.ERFUELLUNG
    return Inputs(
        teile=tuple(sums.parts(vertrag)),
        mengen={},
        schluss=schluss,
        nachlass=sums.nachlass(vertrag),
        abzuege=tuple(
            Deduction(str(a.pk), AbzugArt(a.art), a.text, a.betrag, a.prozent, account.released(str(a.pk)))
            for a in vertrag.abzuege.filter(aufgehoben="")
            if checked or str(a.pk) in known
        ),
        steuer=Tax(abnahme.ust_prozent if abnahme else vertrag.ust_prozent, vertrag.steuerschuldumkehr),
        sicherheit=Security(
            einbehalt_prozent=vertrag.einbehalt_prozent,
            grenze_prozent=vertrag.sicherheit_prozent,
            maengel_prozent=vertrag.maengelsicherheit_prozent,
            auf_brutto=vertrag.einbehalt_auf_brutto,
            buergschaft=vertrag.buergschaften.filter(art=secured, zurueckgegeben_am=None).exists(),
            freigegeben=before.sicherheit_vor_freigaben - account.retained.get(SICHERHEIT, ZERO),
        ),
        frueher=tuple(
            Earlier(str(r.rechnung), r.faellig, r.offen if takes_over(rechnung, r.rechnung) else ZERO)
            for r in account.rows
        ),
        zuletzt=before,
        skonto_prozent=vertrag.skonto_prozent,
    )


def gleitung_of(
    rechnung: Rechnung, inputs: Inputs, billed: Leistung, blockers: list[str]
) -> tuple[dict[str, Any] | None, klausel.Result | None]:
    assert rechnung.stichtag
    try:
        case = gleitung.build_case(
            rechnung.vertrag,
            schluss=inputs.schluss,
            stichtag=rechnung.stichtag,
            mengen=inputs.mengen,
            auftragssummen=leistung(inputs.teile, inputs.nachlass),
            abrechnungssummen=billed,
        )
        if case is None:
            return None, None
        if inputs.schluss:
            blockers += gleitung.blockers(rechnung.vertrag, case, inputs.mengen)
        return case, klausel.compute(klausel.parse_case(case))
    except Refusal as refusal:
        blockers += [
            f"Die Gleitung fehlt noch in dieser Berechnung. {message}" for message in refusal.messages
        ]
        return None, None


def _invoice(rechnung: Rechnung, account: Konto, *, checked: bool) -> Assembled:
    abnahme = Abnahme.objects.filter(vertrag=rechnung.vertrag).first() if rechnung.is_schluss else None
    inputs = _terms(rechnung, account, abnahme, checked=checked)
    previous = stored(account.last.stand_id).statement if account.last else None
    before = previous.eingaben.mengen if previous and previous.eingaben else {}
    found = lines.collect(rechnung, inputs.teile, before, checked=checked)
    inputs = replace(inputs, mengen={line.oz: line.geprueft for line in found.lines if line.geprueft})
    billed = leistung(inputs.teile, inputs.nachlass, inputs.mengen)
    blockers, corrections = found.blockers, found.corrections
    if unpriced := [oz for _, part in billed.parts for oz in part.ohne_preis if oz in inputs.mengen]:
        blockers.append(f"Im LV fehlt der Einheitspreis für OZ {', '.join(unpriced[:20])}.")
    if rechnung.is_schluss and not abnahme:
        blockers.append("Die Schlussrechnung setzt die Abnahme voraus. Sie wird unter „Zahlungen“ erfasst.")

    case, clause = gleitung_of(rechnung, inputs, billed, blockers)
    erstattung, claimed = clause.erstattung if clause else None, rechnung.gleitung_gefordert
    inputs = replace(inputs, gleitung=erstattung if checked or claimed is None else claimed)
    result = settle(inputs)
    for name, wanted, ours in [
        ("Stoffpreisgleitung", claimed, result.gleitung),
        ("Fälliger Betrag", rechnung.betrag_gefordert, result.faellig),
    ]:
        if checked and wanted is not None and wanted != ours:
            corrections.append(
                f"{name}: gefordert {euro(wanted)}, festgestellt {euro(ours)} (siehe Berechnung)."
            )

    zeilen = tuple(
        replace(line, betrag=billed.betraege.get(line.oz, ZERO))
        for line in found.lines
        if line.zuschlag_prozent is None or billed.betraege.get(line.oz)
    )
    due, skonto = deadlines(rechnung) if checked else (None, None)
    head = _head(
        rechnung,
        zahlbar_bis=due.ends if due else None,
        skonto_bis=skonto.ends if skonto else None,
        abnahme=abnahme.datum if abnahme else None,
        sicherheit_bis=abnahme.sicherheit_bis if abnahme and SICHERHEIT in result.einbehalte else None,
        gleitung_gefordert=claimed,
        betrag_gefordert=rechnung.betrag_gefordert,
    )
    notes = (
        *rechnung.befunde,
        *hints.about_sums(inputs, result, abnahme),
        *hints.about_excess(rechnung.betrag_gefordert if checked else None, result),
        *hints.about_buergschaft(rechnung.vertrag, result, schluss=inputs.schluss),
        *hints.about_quantities(inputs, zeilen),
        *hints.about_unpaid_work(rechnung, zeilen),
        *hints.about_lump_sums(inputs, billed),
        *hints.about_third_parties(rechnung, inputs),
        *hints.about_changes(inputs, zeilen, previous),
        *hints.about_prices(case, previous.gleitung if previous else None),
    )
    sources = tuple(gleitung.price_sources(rechnung.vertrag, case)) if case else ()
    whole = Statement(1, head, result, inputs, None, zeilen, tuple(corrections), notes, case, sources)
    return Assembled(whole, tuple(blockers), clause=clause)


def assemble(rechnung: Rechnung) -> Assembled:
    """A draft as it is claimed; a received invoice as it is checked."""
    account = konto(rechnung.vertrag)
    if rechnung.art in OWN_DOCUMENTS:
        made = _own_document(rechnung, account)
    else:
        made = _invoice(rechnung, account, checked=rechnung.is_in_check)
    waiting = rechnung.vertrag.rechnungen.filter(status__startswith="wartet").exclude(pk=rechnung.pk)
    if earlier := (waiting.filter(lfd__lt=rechnung.lfd) if rechnung.lfd else waiting).first():
        text = f"Zuerst muss {earlier} angeordnet oder zurückgewiesen sein; diese Berechnung baut darauf auf."
        made = replace(made, blockers=(text, *made.blockers))
    return made


@bounded
def _stored(pk: int, content_hash: str) -> Assembled:
    return Assembled(data.decode(Stand.objects.get(pk=pk).daten), stored_hash=content_hash)


def stored(stand_id: int | None) -> Assembled:
    assert stand_id
    return _stored(stand_id, Stand.objects.values_list("content_hash", flat=True).get(pk=stand_id))


for_display = remembered(assemble)
"""For pages. Signing never uses it."""
