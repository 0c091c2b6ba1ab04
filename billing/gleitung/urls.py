from django.urls import path

from billing.gleitung.views import eintrag, entering, klausel, lists, meldung, stand, zuschlag

_KLAUSEL = "vertraege/<int:vertrag_id>/gleitklausel/"
_MELDUNGEN = "vertraege/<int:vertrag_id>/meldungen/"
_EINTRAG = "verzeichnis/<int:eintrag_id>/"
_MELDUNG = "meldungen/<int:monatsmeldung_id>/"

app_name = "gleitung"
urlpatterns = [
    path(_KLAUSEL, klausel.index, name="klausel"),
    path(f"{_KLAUSEL}bedingungen/", klausel.terms, name="terms"),
    path(f"{_KLAUSEL}neuer-eintrag/", eintrag.add, name="eintrag-add"),
    path(f"{_KLAUSEL}stand/", stand.index, name="stand"),
    path(f"{_KLAUSEL}saldo.svg", stand.saldo_chart, name="saldo-chart"),
    path(f"{_KLAUSEL}excel/", stand.export, name="export"),
    path(_EINTRAG, eintrag.detail, name="eintrag"),
    path(f"{_EINTRAG}preis.svg", stand.price_chart, name="price-chart"),
    path(f"{_EINTRAG}bearbeiten/", eintrag.edit, name="eintrag-edit"),
    path(f"{_EINTRAG}entfernen/", eintrag.remove, name="eintrag-remove"),
    path(f"{_EINTRAG}luecke/", eintrag.excuse, name="luecke"),
    path(f"{_EINTRAG}reihe-wechseln/", eintrag.move, name="wechsel"),
    path(_MELDUNGEN, lists.meldungen, name="meldungen"),
    path(f"{_MELDUNGEN}zeilen/", lists.zeilen, name="zeilen"),
    path(f"{_MELDUNGEN}abgleich/", lists.abgleich, name="abgleich"),
    path(f"{_MELDUNGEN}vorlage/", entering.blank, name="vorlage"),
    path(f"{_MELDUNGEN}neu/", entering.new, name="new"),
    path(f"{_MELDUNGEN}aus-mengenbuch/", entering.from_mengenbuch, name="fill"),
    path(f"{_MELDUNGEN}fehlanzeige/", entering.nil, name="nil"),
    path(_MELDUNG, meldung.detail, name="meldung"),
    path(f"{_MELDUNG}annehmen/", meldung.accept, name="accept"),
    path(f"{_MELDUNG}zurueckgeben/", meldung.send_back, name="return"),
    path(f"{_MELDUNG}anlagen/", meldung.attach, name="attach"),
    path(f"{_MELDUNG}verzug/", meldung.delay, name="delay"),
    path(f"{_MELDUNG}berechnung/", meldung.reprint, name="reprint"),
    path(f"{_MELDUNG}neu-einreichen/", entering.again, name="again"),
    path("meldezeilen/<int:zeile_id>/berichtigen/", entering.correct, name="correct"),
    path("vergaben/angebote/<int:angebot_id>/zuschlag/", zuschlag.award, name="zuschlag"),
]
