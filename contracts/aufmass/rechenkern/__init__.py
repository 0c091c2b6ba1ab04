"""The one engine behind the Mengenberechnung, for typed and imported lines alike."""

from contracts.aufmass.rechenkern.evaluation import evaluate
from contracts.aufmass.rechenkern.lines import (
    CalculationError,
    Computation,
    Edition,
    Fault,
    Kind,
    Line,
    LineResult,
    compute,
    preview,
)
from contracts.aufmass.rechenkern.shapes import CATALOGUE, Shape
from contracts.aufmass.rechenkern.syntax import MAX_LENGTH, ExpressionError

__all__ = [
    "CATALOGUE",
    "MAX_LENGTH",
    "CalculationError",
    "Computation",
    "Edition",
    "ExpressionError",
    "Fault",
    "Kind",
    "Line",
    "LineResult",
    "Shape",
    "compute",
    "evaluate",
    "preview",
]
