from contracts.vertrag.models.lv import Abrechnungsart, Abschnitt, Nachtrag, Position
from contracts.vertrag.models.vertrag import InVertrag, InVertragQuerySet, Mitglied, Vertrag, VertragQuerySet

__all__ = [
    "Abrechnungsart",
    "Abschnitt",
    "InVertrag",
    "InVertragQuerySet",
    "Mitglied",
    "Nachtrag",
    "Position",
    "Vertrag",
    "VertragQuerySet",
]
