from typing import Any

from django import forms

from billing.rechnung.einvoice import is_einvoice, read_einvoice
from billing.rechnung.forms.claim import ReceivedAsForm
from billing.rechnung.matching import match
from billing.rechnung.models import Rechnung
from billing.rechnung.models.rechnung import CUMULATIVE
from billing.rechnung.services import claim
from billing.rechnung.services.steps import ENTERING
from foundation.errors import ReadError, Refusal
from foundation.imports.importer import Importer, Source
from foundation.money import cents

_ART_OF_TYPE = {"875": Rechnung.Art.ABSCHLAG, "876": Rechnung.Art.TEILSCHLUSS, "877": Rechnung.Art.SCHLUSS}
_SHOWN = 200


class EInvoiceImporter(Importer):
    art = "rechnung"
    title = "E-Rechnung"
    formats = "XRechnung (UBL oder CII) oder ZUGFeRD-PDF"
    target = "vertrag.vertrag"
    roles = ENTERING
    index = "rechnung:list"
    template = "rechnung/_import.html"
    button = "Als Entwurf übernehmen"

    def recognises(self, data: bytes) -> bool:
        return is_einvoice(data)

    def form(self, source: Source, **binding: Any) -> forms.BaseForm:
        invoice = read_einvoice(source.data)
        art = Rechnung.Art.BELEG if invoice.is_credit_note else _ART_OF_TYPE.get(invoice.type_code)
        initial = {"art": art, "stichtag": invoice.period_end or invoice.delivery_date or invoice.date}
        return ReceivedAsForm(initial=initial, **binding)

    def preview(self, source: Source) -> dict[str, Any]:
        invoice = read_einvoice(source.data)
        if len(invoice.number) > 60:
            raise ReadError.at("Rechnungsnummer", "Sie ist länger als 60 Zeichen.")
        matched = match(invoice, source.target)
        unmatched_first = sorted(matched.zeilen, key=lambda row: row.position is not None)
        unmatched = sum(row.position is None for row in matched.zeilen)
        return {
            "invoice": invoice,
            "matched": matched,
            "rows": unmatched_first[:_SHOWN],
            "unmatched": unmatched,
        }

    def commit(self, source: Source) -> Rechnung:
        shown = self.preview(source)
        invoice, matched = shown["invoice"], shown["matched"]
        if invoice.is_credit_note and source.options["art"] in CUMULATIVE:
            raise Refusal(
                "Eine Gutschrift wird abgelegt; ihre Wirkung gehört in die nächste Rechnung.", field="art"
            )
        return claim.create(
            source.user,
            source.target,
            matched.zeilen,
            nummer=invoice.number,
            datum=invoice.date,
            gleitung_gefordert=matched.gleitung,
            betrag_gefordert=cents(-invoice.due if invoice.is_credit_note else invoice.due),
            original=source.document,
            befunde=matched.befunde,
            **source.options,
        )


IMPORTERS = [EInvoiceImporter()]
