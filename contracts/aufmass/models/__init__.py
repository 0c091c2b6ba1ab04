from contracts.aufmass.models.berechnung import Entscheidung, Mengenberechnung, Rechenzeile
from contracts.aufmass.models.blatt import Aufmassblatt, Blatt, Messung, Sollblatt, Zuordnung

__all__ = [
    "Aufmassblatt",
    "Blatt",
    "Entscheidung",
    "Mengenberechnung",
    "Messung",
    "Rechenzeile",
    "Sollblatt",
    "Zuordnung",
]
