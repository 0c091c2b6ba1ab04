from django.urls import path

from contracts.aufmass.views import berechnung, blatt, formulas

IN_VERTRAG = "vertraege/<int:vertrag_id>/"
BLATT = "aufmass/<int:nachweis_id>/"
BERECHNUNG = "mengenberechnungen/<int:berechnung_id>/"

app_name = "aufmass"
urlpatterns = [
    path(f"{IN_VERTRAG}aufmass/neu/", blatt.new, {"variant": "aufmass"}, name="new"),
    path(f"{IN_VERTRAG}soll-daten/neu/", blatt.new, {"variant": "soll"}, name="new-soll"),
    path(f"{IN_VERTRAG}pauschale/neu/", blatt.new, {"variant": "pauschal"}, name="new-pauschal"),
    path(f"{BLATT}bearbeiten/", blatt.edit, name="edit"),
    path(f"{BLATT}anschluss/", blatt.continue_, name="continue"),
    path(f"{BLATT}ersetzen/", blatt.replace, name="replace"),
    path(f"{BLATT}zeilen-ersetzen/", blatt.replace_lines, name="replace-lines"),
    path(f"{BLATT}zeilen/<int:messung_id>/zuordnen/", blatt.assign, name="assign"),
    path(f"{IN_VERTRAG}mengenberechnungen/", berechnung.index, name="berechnungen"),
    path(BERECHNUNG, berechnung.detail, name="berechnung"),
    path(f"{BERECHNUNG}bearbeiten/", formulas.edit, name="formulas"),
    path(f"{BERECHNUNG}ergebnisse/", formulas.results, name="results"),
    path(f"{BERECHNUNG}bestaetigen/", berechnung.confirm, name="confirm"),
    path(f"{BERECHNUNG}berichtigen/", berechnung.with_reason, {"verb": "berichtigen"}, name="correct"),
    path(f"{BERECHNUNG}verwerfen/", berechnung.with_reason, {"verb": "verwerfen"}, name="discard"),
]
