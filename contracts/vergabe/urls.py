from django.urls import path

from contracts.vergabe.views import bidding, lv, planning

app_name = "vergabe"
_ONE = "vergaben/<int:vergabe_id>"
urlpatterns = [
    path("vergaben/", planning.vergaben, name="list"),
    path("vergaben/neu/", planning.create, name="create"),
    path(f"{_ONE}/", planning.detail, name="detail"),
    path(f"{_ONE}/bearbeiten/", planning.edit, name="edit"),
    path(f"{_ONE}/verlauf/", planning.history, name="history"),
    path(f"{_ONE}/verzeichnis/", planning.print_paper, {"paper": "verzeichnis"}, name="verzeichnis"),
    path(f"{_ONE}/vermerk/", planning.print_paper, {"paper": "vermerk"}, name="vermerk"),
    path(f"{_ONE}/stoffe/neu/", planning.add_stoff, name="stoff-add"),
    path("vergaben/stoffe/<int:stoff_id>/", planning.edit_stoff, name="stoff-edit"),
    path("vergaben/stoffe/<int:stoff_id>/entfernen/", planning.remove_stoff, name="stoff-remove"),
    path(f"{_ONE}/lv/", lv.preisspiegel, name="lv"),
    path(f"{_ONE}/lv/einfuegen/", lv.paste, name="lv-paste"),
    path(f"{_ONE}/lv/eingeben/", lv.type_in, name="lv-type"),
    path(f"{_ONE}/lv/vorlage/", lv.bid_template, name="vorlage"),
    path(f"{_ONE}/wertung/", bidding.scores, name="wertung"),
    path(f"{_ONE}/wertung/regeln/", bidding.rules, name="rules"),
    path(f"{_ONE}/angebote/neu/", bidding.add_angebot, name="angebot-add"),
    path("vergaben/angebote/<int:angebot_id>/", bidding.edit_angebot, name="angebot-edit"),
    path("vergaben/angebote/<int:angebot_id>/entfernen/", bidding.remove_angebot, name="angebot-remove"),
]
