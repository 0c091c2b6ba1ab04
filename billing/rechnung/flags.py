from collections.abc import Iterator

from django.db.models import Count
from django.urls import reverse
from django.utils import timezone

from billing.rechnung import hints
from billing.rechnung.assemble import gleitung_of, stored
from billing.rechnung.konto import Konto, konto
from billing.rechnung.models import Mitteilung, Rechnung
from billing.rechnung.models.rechnung import IN_CHECK
from contracts.mengen import ledger
from contracts.vertrag.lv.leistung import leistung
from contracts.vertrag.models import Vertrag
from foundation.german import day, euro, number
from foundation.money import ZERO
from foundation.web.notices import Flag


def _payments(account: Konto) -> Iterator[Flag]:
    today = timezone.localdate()
    for row in account.rows:
        rechnung, url, due = row.rechnung, row.rechnung.get_absolute_url(), row.rechnung.zahlungsfrist
        if row.offen < 0:
            yield Flag(
                "Überzahlung", f"{rechnung}: {euro(-row.offen)} sind zurückzufordern oder zu verrechnen.", url
            )
        elif row.offen and due and due.ends < today:
            yield Flag(
                "Frist überschritten",
                f"{rechnung}: {euro(row.offen)} waren bis {day(due.ends)} zu zahlen.",
                url,
            )
        for zahlung in row.standing:
            if zahlung.abweichung:
                yield Flag(
                    "Abweichende Zahlung", f"{rechnung}: {zahlung.abweichung} Grund: {zahlung.grund}", url
                )


def _securities(vertrag: Vertrag, account: Konto) -> Iterator[Flag]:
    if last := account.last:
        for text in hints.about_buergschaft(vertrag, last.result, schluss=last.is_schluss):
            yield Flag("Bürgschaft zu niedrig", text, reverse("rechnung:zahlungsblatt", args=[vertrag.pk]))


def _since_the_end(schluss: Rechnung) -> Iterator[str]:
    """No later invoice takes up what changes after the Schlussrechnung."""
    statement, booked = stored(schluss.stand_id).statement, ledger.quantities(schluss.vertrag)
    settled = {line.id: line.mengenbuch for line in statement.zeilen}
    for pk, oz in schluss.vertrag.positionen.values_list("pk", "oz"):
        if (now := booked.get(pk, ZERO)) != (then := settled.get(pk, ZERO)):
            yield f"OZ {oz}: Im Mengenbuch stehen {number(now)}, die Abrechnung beruht auf {number(then)}."
    if inputs := statement.eingaben:
        _, today = gleitung_of(schluss, inputs, leistung(inputs.teile, inputs.nachlass, inputs.mengen), [])
        if today and today.erstattung != (paid := schluss.result.gleitung):
            yield f"Die Gleitung ergäbe heute {euro(today.erstattung)}, abgerechnet sind {euro(paid)}."


def about_money(vertrag: Vertrag, account: Konto) -> Iterator[Flag]:
    yield from _payments(account)
    yield from _securities(vertrag, account)


def _late_vorbehalt(vertrag: Vertrag) -> Iterator[Flag]:
    for notice in Mitteilung.objects.filter(vertrag=vertrag).select_related("vertrag"):
        for name, received, period in [
            ("Der Vorbehalt", notice.vorbehalt_am, notice.vorbehaltsfrist),
            ("Die Begründung des Vorbehalts", notice.begruendet_am, notice.begruendungsfrist),
        ]:
            if received and period and received > period.ends:
                text = f"{name} ging am {day(received)} ein, die Frist endete am {day(period.ends)}."
                yield Flag("Vorbehalt verspätet", text, notice.get_absolute_url())


def flags(vertrag: Vertrag) -> Iterator[Flag]:
    account, today = konto(vertrag), timezone.localdate()
    yield from about_money(vertrag, account)
    yield from _late_vorbehalt(vertrag)
    if schluss := account.schluss:
        for text in _since_the_end(schluss):
            yield Flag("Änderung nach der Schlussrechnung", text, schluss.get_absolute_url())
    received = vertrag.rechnungen.exclude(lfd=None)
    corrections = dict(received.order_by().values_list("pk").annotate(Count("korrekturen")))
    for each in received.defer("summen"):
        url, due = each.get_absolute_url(), each.zahlungsfrist
        yield from (
            Flag("E-Rechnung", f"{each}: {text.removeprefix('E-Rechnung: ')}", url) for text in each.befunde
        )
        if count := corrections.get(each.pk):
            yield Flag("Korrektur", f"{each}: von der Prüfung festgesetzte Mengen: {count}.", url)
        if each.status in IN_CHECK and due and due.ends < today:
            yield Flag("Frist überschritten", f"{each} war bis {day(due.ends)} zu prüfen und zu zahlen.", url)
    # Invoices are cumulative, so the last one's notes cover the earlier ones'.
    if last := account.last:
        notes = (text for text in stored(last.stand_id).statement.hinweise if text not in last.befunde)
        yield from (
            Flag("Hinweis der Abrechnung", f"{last}: {text}", last.get_absolute_url()) for text in notes
        )
