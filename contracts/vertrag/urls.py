from django.urls import path

from contracts.vertrag.views import corrections, entry, lv, nachtrag, search, selection, vertrag

app_name = "vertrag"
urlpatterns = [
    path("vertraege/", vertrag.index, name="list"),
    path("vertraege/neu/", vertrag.create, name="create"),
    path("vertraege/<int:vertrag_id>/daten/", vertrag.daten, name="daten"),
    path("vertraege/<int:vertrag_id>/daten/bearbeiten/", vertrag.edit, name="edit"),
    path("vertraege/<int:vertrag_id>/daten/beteiligte/", vertrag.members, name="members"),
    path("beteiligte/<int:mitglied_id>/entfernen/", vertrag.remove_member, name="member-remove"),
    path("vertraege/<int:vertrag_id>/oz/", search.oz_search, name="oz-search"),
    path("vertraege/<int:vertrag_id>/lv/", lv.show, name="lv"),
    path("vertraege/<int:vertrag_id>/lv/eingeben/", entry.typed, name="lv-type"),
    path("vertraege/<int:vertrag_id>/lv/einfuegen/", entry.pasted, name="lv-paste"),
    path("vertraege/<int:vertrag_id>/lv/zuschlag/", entry.zuschlag, name="lv-zuschlag"),
    path("vertraege/<int:vertrag_id>/lv/pauschale/", corrections.terms, name="lv-terms"),
    path("vertraege/<int:vertrag_id>/lv/loeschen/", corrections.clear, name="lv-clear"),
    path("vertraege/<int:vertrag_id>/lv/abrechnungsart/", selection.abrechnungsart, name="abrechnungsart"),
    path("vertraege/<int:vertrag_id>/lv/abruf/", selection.call_off, name="call-off"),
    path("vertraege/<int:vertrag_id>/lv/abruf/zuruecknehmen/", selection.take_back, name="take-back"),
    path("positionen/<int:position_id>/aendern/", corrections.position, name="position-edit"),
    path("positionen/<int:position_id>/loeschen/", corrections.delete_position, name="position-delete"),
    path("abschnitte/<int:abschnitt_id>/aendern/", corrections.section, name="section-edit"),
    path("abschnitte/<int:abschnitt_id>/loeschen/", corrections.delete_section, name="section-delete"),
    path("vertraege/<int:vertrag_id>/nachtraege/", nachtrag.index, name="nachtraege"),
    path("vertraege/<int:vertrag_id>/nachtraege/neu/", nachtrag.create, name="nachtrag-create"),
    path("nachtraege/<int:nachtrag_id>/", nachtrag.detail, name="nachtrag"),
    path("nachtraege/<int:nachtrag_id>/bearbeiten/", nachtrag.edit, name="nachtrag-edit"),
    path("nachtraege/<int:nachtrag_id>/eingeben/", entry.typed, name="nachtrag-type"),
    path("nachtraege/<int:nachtrag_id>/einfuegen/", entry.pasted, name="nachtrag-paste"),
    path("nachtraege/<int:nachtrag_id>/zuschlag/", entry.zuschlag, name="nachtrag-zuschlag"),
    path("nachtraege/<int:nachtrag_id>/anlagen/", nachtrag.attach, name="nachtrag-attach"),
    path("nachtraege/<int:nachtrag_id>/beauftragen/", nachtrag.order, name="nachtrag-order"),
    path(
        "nachtraege/<int:nachtrag_id>/ablehnen/",
        nachtrag.with_reason,
        {"action": "refuse"},
        name="nachtrag-refuse",
    ),
    path(
        "nachtraege/<int:nachtrag_id>/aufnehmen/",
        nachtrag.with_reason,
        {"action": "reopen"},
        name="nachtrag-reopen",
    ),
]
