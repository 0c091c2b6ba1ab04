from django.urls import path

from contracts.aufmass.views import berechnung, blatt, exchange, formulas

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
    path(f"{IN_VERTRAG}mengen.d11", exchange.export_file, {"suffix": "d11"}, name="da11"),
    path(f"{IN_VERTRAG}mengen.x31", exchange.export_file, {"suffix": "x31"}, name="x31"),
    path(f"{BERECHNUNG}pruefen/", exchange.check, name="check"),
    path(f"{BERECHNUNG}abschliessen/", exchange.finish, name="finish"),
    path(BERECHNUNG, berechnung.detail, name="berechnung"),
    path(f"{BERECHNUNG}bearbeiten/", formulas.edit, name="formulas"),
    path(f"{BERECHNUNG}ergebnisse/", formulas.results, name="results"),
    path(f"{BERECHNUNG}bestaetigen/", berechnung.confirm, name="confirm"),
    path(f"{BERECHNUNG}berichtigen/", berechnung.with_reason, {"verb": "berichtigen"}, name="correct"),
    path(f"{BERECHNUNG}verwerfen/", berechnung.with_reason, {"verb": "verwerfen"}, name="discard"),
]
