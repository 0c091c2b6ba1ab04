from billing.rechnung.models.geld import Abnahme, Abzug, Buergschaft, Freistellung, Mitteilung, Zahlung
from billing.rechnung.models.rechnung import Klaerung, Korrektur, Rechnung, Rechnungszeile, Stand

__all__ = [
    "Abnahme",
    "Abzug",
    "Buergschaft",
    "Freistellung",
    "Klaerung",
    "Korrektur",
    "Mitteilung",
    "Rechnung",
    "Rechnungszeile",
    "Stand",
    "Zahlung",
]
