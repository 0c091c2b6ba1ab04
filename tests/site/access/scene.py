"""One authority with a row in every state that some page needs, and the people around it."""

from contextlib import contextmanager
from copy import copy
from dataclasses import replace
from datetime import date
from decimal import Decimal as D
from types import SimpleNamespace

import pytest
from django.core import mail
from django.db import transaction
from django.utils import timezone

from billing.gleitung.services import klausel, meldung, wechsel
from billing.preise.models import Abruf
from billing.preise.services import set_values
from billing.rechnung.models import Mitteilung, Rechnungszeile
from billing.rechnung.services import approval, bauabzug, checking, claim, conditions, payment
from billing.revision import services as revision
from contracts.aufmass.models import Messung, Sollblatt
from contracts.aufmass.services import berechnung, pruefung
from contracts.mengen import services as nachweise
from contracts.vergabe.services import planning
from contracts.vertrag.lv.model import Lv, LvPosition
from contracts.vertrag.services import corrections, nachtrag
from foundation.accounts import links
from foundation.accounts.services import authority
from foundation.db.rows import fresh
from foundation.documents import queue, store
from foundation.documents.models import Job
from foundation.imports import services as imports
from foundation.journal.models import Entry
from stoffpreis.demo.office import picture
from tests import invoices, records
from tests.billing.gleitung import betonstahl
from tests.contracts.aufmass.reb.files import da11, row
from tests.contracts.stundenlohn import sheets
from tests.contracts.vergabe import tender
from tests.contracts.wiegeschein import tickets
from tests.world import LV, World

INTERNAL = "Amtsintern"
"""Stands in every text that the contractor must not read."""
OURS = "Talbrücke"
"""Stands in what nobody outside the contract may read."""
PDF = b"%PDF-1.4 "
DAY = date(2013, 7, 1)
FOREIGN = LvPosition("02.0099", "Nur im anderen Vertrag", D(1), "t", D(1), abschnitt="02")


@contextmanager
def undone():
    with transaction.atomic():
        yield
        transaction.set_rollback(True)


@contextmanager
def html_for_pdf():
    """Layout and seal take seconds for each file, so a PDF is the HTML that it would be made from."""
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr("foundation.documents.pdf.render.render_pdf", lambda html, **_: PDF + html.encode())
        patch.setattr("foundation.documents.pdf.seal.seal_pdf", lambda pdf, *_, **__: pdf)
        yield


def _another_contract(world, **terms):
    other = copy(world)
    other.vertrag = world.contract(bezeichnung=OURS, **terms)
    return other


def _lv(s, w):
    s.position, s.abschnitt = w.position("01.0030"), w.vertrag.abschnitte.first()
    s.mitglied = w.vertrag.mitglieder.first()
    for name, oz in (("offer", "91.0010"), ("refused_offer", "92.0010"), ("ordered", "93.0010")):
        made = nachtrag.offer(w.an, w.vertrag, titel="Treppe", angeboten_am=DAY)
        nachtrag.add_positions(w.an, made, Lv((LvPosition(oz, "Stufen", D(5), "m", D(80)),)))
        setattr(s, name, made)
    nachtrag.attach(w.an, s.offer, "Angebot.pdf", PDF)
    nachtrag.move(w.verwaltung, s.refused_offer, "refuse", "Schon im LV")
    nachtrag.order(w.verwaltung, s.ordered, DAY, nachtrag.content_hash(s.ordered))
    s.offered_position = w.position("91.0010")


def _upload(w, address, text):
    data = da11(row("91", "2*3=", address, oz="010030", text=text), mask="11PPPP")
    return imports.receive(w.an, w.vertrag, "Mengen.d11", data, "mengen")


def _sheets(s, w):
    s.sheet = records.draft(w, {"01.0010": "210", "01.0020": "1000"})
    nachweise.attach(w.bau, s.sheet, "Skizze", "Skizze.png", picture("Skizze"))
    s.confirmed = records.confirm(w, records.sign(w, fresh(s.sheet)).berechnungen.get())
    lines = [
        Messung(position=s.position, ansatz="3"),
        Messung(text="Treppe, die das LV nicht nennt", ansatz="2"),
    ]
    s.reserved_sheet = records.sign(w, records.draft(w, lines))
    s.reserved_line = s.reserved_sheet.messungen.last()
    corrected = records.measure(w, {"01.0030": "4"}, dritter="Stadtwerke").berechnungen.get()
    s.unconfirmed = berechnung.correct(w.bau, corrected, INTERNAL)

    s.our_draft = records.draft(
        w, {"01.0030": "5"}, ort=INTERNAL, verfahren="geraet", geraet="T", genauigkeit="1 mm"
    )
    s.their_draft = records.draft(w, {"01.0030": "6"}, user=w.an)
    for user, draft, name in ((w.bau, s.our_draft, INTERNAL), (w.an, s.their_draft, "Foto")):
        nachweise.attach(user, draft, name, f"{name}.pdf", PDF + name.encode())
    s.our_attachment, s.their_attachment = s.our_draft.anlagen.get(), s.their_draft.anlagen.get()
    s.internal_file = s.our_attachment.document
    s.half_signed = sheets.sign(w.bau, records.draft(w, {"01.0030": "7"}))
    nachweise.discard(w.bau, records.draft(w, {"01.0030": "8"}, ort=INTERNAL), INTERNAL)
    corrections.set_abrechnungsart(w.verwaltung, w.vertrag, "93.0010", "soll_daten")
    drawing = {"zeichnung": "Plan 7", "freigabe_am": DAY, "freigabe_durch": "Amt", "kontrolliert": True}
    s.drawing = records.draft(w, {"93.0010": "5"}, kind=Sollblatt, dritter="Kreis", **drawing)
    nachweise.attach(w.bau, s.drawing, "Plan", "Plan.pdf", PDF)
    records.confirm(w, records.sign(w, fresh(s.drawing)).berechnungen.get())

    imports.confirm(_upload(w, "0001A0", "Graben"), {"monat": records.JULY, "ort": "Achse 1"})
    s.in_review = w.vertrag.berechnungen.first()
    pruefung.decide(w.bau, s.in_review, None, {1: pruefung.Decision("korrigiert", "5", INTERNAL)})


def _dayworks(s, w):
    today = timezone.localdate()
    s.our_hours = sheets.draft(w, (INTERNAL, 8), user=w.bau, leistung=INTERNAL, datum=today)
    s.their_hours = sheets.draft(w)
    s.submitted_hours, s.signed_hours = sheets.submit(w, datum=today), sheets.submit(w)
    sheets.object_to(w, s.signed_hours, "7")
    sheets.sign(w.bau, s.signed_hours)
    (s.signed_ticket,) = tickets.enter(w, {"abfallschluessel": "17 05 04"})
    tickets.sign(w)
    (s.our_ticket,) = tickets.enter(w, {"lieferwerk": INTERNAL, "waegegut": INTERNAL}, user=w.bau)
    (s.their_ticket,) = tickets.enter(w)
    s.day = tickets.DAY


def _clause(s, w):
    s.reihe = betonstahl.agree_clause(w)
    set_values(w.verwaltung, s.reihe, {betonstahl.AUGUST: D("119.1")}, "Beispiel", grund="berichtigt")
    Abruf.objects.create(reihe=s.reihe, zeit=timezone.now(), erfolgreich=False, ergebnis="keine Antwort")
    s.eintrag, s.accepted = betonstahl.entry(w), betonstahl.report(w)
    s.reported_row = s.accepted.zeilen.first()
    s.returned = betonstahl.submit(w, [("01.0010", betonstahl.JULY, 1)])
    meldung.send_back(w.bau, s.returned, "Doppelt")
    subcontracted = betonstahl.row(w, "01.0010", betonstahl.JULY, 2, nachunternehmer="Biegerei")
    s.reported = meldung.submit(w.an, w.vertrag, [subcontracted])
    successor = betonstahl.series(w, "Betonstahl neu", betonstahl.INDEX, basis="2010")
    wechsel.move(
        w.verwaltung, s.eintrag, successor, seen=wechsel.effect(s.eintrag, successor).hash, reason="Neu"
    )
    betonstahl.add_entry(w, "01.0030", s.reihe, "Zement", einheit="kg", faktor=D(300), reason="Vergessen")
    klausel.excuse_gap(w.bau, s.eintrag, D(1), "Verschnitt")


def _invoices(s, w):
    s.abzug = conditions.add_abzug(w.pruefung, w.vertrag, art="umlage", text="Baustrom", prozent=D(1))
    bond = {"art": "maengel", "buerge": "Bank", "betrag": D(100), "erhalten_am": DAY}
    s.buergschaft = conditions.add_buergschaft(w.pruefung, w.vertrag, ("Urkunde.pdf", PDF), **bond)
    bauabzug.add_freistellung(w.pruefung, w.vertrag, nummer="1", von=DAY, bis=date(2099, 1, 1))
    s.freistellung = w.firma.freistellungen.get()
    first = invoices.certify(invoices.submit(w), w.bau)
    approval.send_back(w.pruefung, first, INTERNAL)
    s.approved = invoices.approve(w, first)
    invoices.pay(w, s.approved, "1")
    s.zahlung = s.approved.zahlungen.get()

    today = timezone.localdate()
    lines = [
        Rechnungszeile(position=w.position("01.0010"), menge=D(200)),
        Rechnungszeile(menge=D(1), text="Kran"),
    ]
    draft = claim.create(w.an, w.vertrag, lines, art="abschlag", nummer="R-2", datum=today, stichtag=today)
    s.received = claim.submit(w.an, draft, invoices.now(draft).content_hash)
    checking.correct(w.bau, s.received, None, {w.position("01.0010").pk: (D(190), INTERNAL)})
    checking.clarify(w.bau, s.received, None, {s.received.zeilen.get(position=None).pk: (None, INTERNAL)})
    s.their_invoice = invoices.draft(w)
    s.our_invoice = invoices.draft(w, user=w.pruefung, nummer=INTERNAL, bemerkung=INTERNAL)
    late = conditions.add_abzug(w.pruefung, w.vertrag, art="minderung", text=INTERNAL, betrag=D(5))
    conditions.lift_abzug(w.pruefung, late, INTERNAL)
    conditions.add_abzug(w.pruefung, w.vertrag, art="minderung", text=INTERNAL, betrag=D(7))


def _later_invoices(s, world):
    """A contract checks one invoice at a time, so each later state has a contract of its own."""
    for name, steps in (("certified", 1), ("checked", 2), ("final", 3)):
        w = _another_contract(world, maengelsicherheit_prozent=D(3))
        records.measure(w, {"01.0030": "10"})
        invoices.accept_work(w)
        made = invoices.submit(w, "schluss")
        setattr(s, name, invoices.certify(made, *(w.bau, w.pruefung, w.anordnung)[:steps]))
    payment.issue_mitteilung(w.pruefung, s.final)
    s.settled_contract, s.mitteilung, s.retention = w.vertrag, Mitteilung.objects.get(), "sicherheit"


def _tender(s, w):
    s.vergabe = tender.tender(w, bezeichnung=INTERNAL)
    s.stoff = tender.add_stoff(w, s.vergabe, einheit="kg")
    s.angebot = tender.add_bid(w, s.vergabe, "Bieter 1", 400)
    tender.add_bid(w, s.vergabe, INTERNAL, 450, ausschluss="Eignung fehlt")
    tender.set_rules(w, s.vergabe)
    for paper in planning.PAPERS:
        planning.request_pdf(w.verwaltung, s.vergabe, paper)


def _neighbours(s, w):
    """Another firm's contract with the same staff, and another authority."""
    s.rival = copy(w)
    s.rival.an = w.other_contractor()
    s.rival.firma = s.rival.an.firma
    lv = replace(LV, positionen=(*LV.positionen, FOREIGN))
    s.rival.vertrag = s.rival.contract(lv, bezeichnung=INTERNAL)
    s.abroad = World()
    s.foreign_reihe = betonstahl.series(s.abroad, INTERNAL, betonstahl.INDEX, basis="2010")
    s.foreign_sheet = records.measure(s.rival, {"01.0030": "1"}, ort=INTERNAL)
    s.foreign_invoice = invoices.submit(s.rival, nummer=INTERNAL)


def build():
    w = World(bezeichnung=OURS)
    s = SimpleNamespace(world=w, vertrag=w.vertrag, behoerde=w.behoerde, firma=w.firma)
    for part in (_lv, _sheets, _dayworks, _clause, _invoices, _later_invoices, _tender, _neighbours):
        part(s, w)
    s.note = revision.write_note(w.revision, w.vertrag, INTERNAL, rechnung=s.approved)
    revision.reply(w.bau, s.note, INTERNAL)
    s.entry = Entry.objects.filter(akte=w.vertrag.akte).first()
    s.upload = _upload(w, "0002A0", "Mulde")
    authority.update_notices(w.verwaltung, impressum="Amt", datenschutz="Amt", barrierefreiheit="Amt")
    s.account = w.user(OURS)
    s.inactive_account = w.user("Ehemalig", is_active=False)
    s.setup_token, s.password_token = (
        link.split("/")[2] for link in (links.for_authority(), links.for_password(s.account))
    )
    with html_for_pdf():
        mail.outbox = []
        queue.run_pending()
        s.internal_job = revision.request_pruefakte(w.revision, w.vertrag)
        queue.run_pending()
    s.mails = list(mail.outbox)
    assert not Job.objects.exclude(status="done").values_list("kind", "error")
    s.job, s.file = queue.of(s.approved).get(kind="rechnung.pdf"), store.of(s.approved).get()
    s.people = {
        "V": w.verwaltung,
        "B": w.bau,
        "P": w.pruefung,
        "A": w.anordnung,
        "N": w.an,
        "R": w.revision,
        "s": w.user("Anderes Referat"),
        "c": w.user("Andere Kolonne", firma=w.firma),
        "f": s.rival.an,
        "v": s.abroad.verwaltung,
        "r": s.abroad.revision,
        "-": None,
    }
    return s
