from collections.abc import Iterator

from django.db.models import Count
from django.urls import reverse
from django.utils import timezone

from billing.rechnung.assemble import stored
from billing.rechnung.berechnung.settle import vat_paid_out
from billing.rechnung.konto import Konto, konto
from billing.rechnung.models import Buergschaft, Mitteilung
from billing.rechnung.models.rechnung import IN_CHECK
from contracts.vertrag.models import Vertrag
from foundation.german import day, euro
from foundation.money import percent_of, total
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
    held = list(vertrag.buergschaften.filter(zurueckgegeben_am=None))
    if not account.last:
        return
    result = account.last.result
    art, percent, base = (
        Buergschaft.Art.MAENGEL,
        vertrag.maengelsicherheit_prozent,
        result.stand.sicherheit_basis,
    )
    if not account.schluss:
        art, percent, base = Buergschaft.Art.ERFUELLUNG, vertrag.sicherheit_prozent, vertrag.auftragssumme
        base += vat_paid_out(base, result.steuer) if vertrag.einbehalt_auf_brutto else 0
    covered, agreed = total(each.betrag for each in held if each.art == art), percent_of(base, percent)
    if 0 < covered < agreed:
        text = f"Die Bürgschaft für {art.label} deckt {euro(covered)}, vereinbart sind {euro(agreed)}."
        yield Flag("Bürgschaft zu niedrig", text, reverse("rechnung:zahlungsblatt", args=[vertrag.pk]))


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
