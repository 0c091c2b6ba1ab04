from billing.gleitung.models.klausel import Eintrag, Klausel, Luecke, Wechsel
from billing.gleitung.models.meldung import Monatsmeldung, Zeile

__all__ = ["Eintrag", "Klausel", "Luecke", "Monatsmeldung", "Wechsel", "Zeile"]
