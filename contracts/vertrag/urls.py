from django.urls import path

from contracts.vertrag.views import entry, lv, search, vertrag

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
]
