from django.urls import include, path

from billing.rechnung.views import approval, checking, claim, conditions, payment, reading, sheets

app_name = "rechnung"

_of_vertrag = [
    path("rechnungen/", reading.index, name="list"),
    path("rechnungen/neu/", claim.create, name="create"),
    path("zahlungen/", sheets.zahlungsblatt, name="zahlungsblatt"),
    path("zahlungen/abzug/", conditions.add_abzug, name="abzug"),
    path("zahlungen/buergschaft/", conditions.add_buergschaft, name="buergschaft"),
    path("zahlungen/abnahme/", conditions.abnahme, name="abnahme"),
    path("zahlungen/freistellung/", conditions.add_freistellung, name="freistellung"),
    path(
        "zahlungen/freistellung/<int:freistellung_id>/",
        conditions.revoke_freistellung,
        name="freistellung-revoke",
    ),
    path("zahlungen/freigabe/<slug:key>/", conditions.release, name="release"),
]
_of_rechnung = [
    path("", reading.detail, name="detail"),
    path("excel/", reading.export, name="export"),
    path("bearbeiten/", claim.edit, name="edit"),
    path("mengen/", claim.quantities, name="quantities"),
    path("einreichen/", claim.submit, name="submit"),
    path("eingang/", claim.receive, name="receive"),
    path("pruefen/", checking.check, name="check"),
    path("klaeren/", checking.clarify, name="clarify"),
    path("bescheinigen/", approval.certify, name="certify"),
    path("zurueckgeben/", approval.with_reason, {"action": "return"}, name="return"),
    path("zurueckweisen/", approval.with_reason, {"action": "reject"}, name="reject"),
    path("verwerfen/", approval.with_reason, {"action": "discard"}, name="discard"),
    path("neu-pruefen/", approval.restart, name="restart"),
    path("stornieren/", approval.cancel, name="cancel"),
    path("zahlung/", payment.record, name="payment"),
    path("mitteilung/", payment.issue_mitteilung, name="mitteilung"),
]
urlpatterns = [
    path("kosten/", sheets.kosten, name="kosten"),
    path("vertraege/<int:vertrag_id>/", include(_of_vertrag)),
    path("rechnungen/<int:rechnung_id>/", include(_of_rechnung)),
    path("zahlungen/<int:zahlung_id>/stornieren/", payment.reverse_record, name="payment-reverse"),
    path("mitteilungen/<int:mitteilung_id>/", payment.vorbehalt, name="vorbehalt"),
    path("abzuege/<int:abzug_id>/aufheben/", conditions.lift_abzug, name="abzug-lift"),
    path(
        "buergschaften/<int:buergschaft_id>/rueckgabe/",
        conditions.return_buergschaft,
        name="buergschaft-return",
    ),
]
