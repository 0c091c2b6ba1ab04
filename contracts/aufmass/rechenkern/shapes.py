"""The formulas of REB-VB 23.003 as named functions. Angles are in gon.

Each is written in the expression language itself, so the help panel shows what is computed.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import lru_cache
from itertools import pairwise

from contracts.aufmass.rechenkern.syntax import Node, parse

Groups = Sequence[Sequence[str]]


@dataclass(frozen=True)
class Shape:
    name: str
    reb: str
    """The formula's number in REB-VB 23.003; empty for a plain function."""
    parameters: tuple[str, ...]
    formula: str
    description: str
    height: bool = False
    """One more value H may follow, and multiplies."""
    series: Callable[[Groups], str] | None = None
    """Where the parameters repeat: writes the formula out for the groups given."""
    fewest_groups: int = 1

    @property
    def signature(self) -> str:
        more = "; …" if self.series else "[; H]" if self.height else ""
        return f"{self.name}({'; '.join(self.parameters)}{more})"

    def takes(self, count: int) -> bool:
        size = len(self.parameters)
        if self.series:
            return count % size == 0 and count >= size * self.fewest_groups
        return count == size or (self.height and count == size + 1)


def _roots(groups: Groups) -> str:
    return f"Wurzel({'+'.join(f'{a}^2' for (a,) in groups)})"


def _length(points: Groups) -> str:
    return "+".join(f"Wurzel(({v}-{y})^2+({w}-{z})^2)" for (y, z), (v, w) in pairwise(points))


def _gauss(points: Groups) -> str:
    edges = pairwise([*points, points[0]])
    return f"Betrag({'+'.join(f'({y}-{v})*({z}+{w})' for (y, z), (v, w) in edges)})/2"


def _profiles(profiles: Groups) -> str:
    return f"({'+'.join(f'Betrag({t}-{s})*({f}+{g})' for (s, f), (t, g) in pairwise(profiles))})/2"


def _trapezoids(profiles: Groups) -> str:
    return _profiles([(station, f"({a}+{b})/2*{h}") for station, h, a, b in profiles])


def _mean(groups: Groups) -> str:
    return f"({'+'.join(a for (a,) in groups)})/{len(groups)}"


def _square_mean(groups: Groups) -> str:
    return f"Wurzel({_mean([(f'{a}^2',) for (a,) in groups])})"


def _fixed(name: str, reb: str, parameters: str, formula: str, description: str) -> Shape:
    return Shape(name, reb, tuple(parameters.split()), formula, description, height="01" <= reb <= "10")


def _series(
    name: str, reb: str, parameters: str, fewest: int, series: Callable[[Groups], str], formula: str
) -> Shape:
    description = f"Für mindestens {fewest} Wertegruppen" if " " in parameters else "Für mehrere Werte"
    return Shape(name, reb, tuple(parameters.split()), formula, description, False, series, fewest)


_HERON = "Wurzel((a+b+c)*(b+c-a)*(a+c-b)*(a+b-c))/4"
_CONE_SHELL = "(R+r)*Wurzel((R-r)^2+H^2)*w*Pi/400"
_FRUSTUM = "(2*A*B+2*a*b+A*b+a*B)*H"

CATALOGUE = (
    _fixed("Dreieck", "01", "a h", "a*h/2", "Dreieck aus Grundseite und Höhe"),
    _fixed("DreieckWinkel", "02", "a b w", "a*b*SinGon(w)/2", "Dreieck aus zwei Seiten und Winkel in gon"),
    _fixed("DreieckSeiten", "03", "a b c", _HERON, "Dreieck aus drei Seiten"),
    _fixed("Rechteck", "04", "a b", "a*b", "Rechteck, mit H ein Quader"),
    _fixed("Trapez", "05", "a b h", "(a+b)/2*h", "Trapez aus den parallelen Seiten und der Höhe"),
    _fixed("Kreisbogen", "06", "r w", "r*w*Pi/200", "Bogenlänge; Winkel in gon, Vollkreis 400"),
    _fixed("Kreissektor", "07", "r w", "r^2*w*Pi/400", "Sektorfläche; Winkel in gon, Vollkreis 400"),
    _fixed("Kreisringsektor", "08", "R r w", "(R^2-r^2)*w*Pi/400", "Außen-, Innenradius, Winkel in gon"),
    _fixed("Parabelsegment", "09", "a h", "2*a*h/3", "Parabelsegment aus Sehne und Stich"),
    _fixed("Tangenteneck", "10", "r w", "r^2*(TanGon(w/2)-w*Pi/400)", "Radius und Winkel in gon"),
    _fixed("Kegelstumpfmantel", "11", "R r w H", _CONE_SHELL, "Mantel eines Sektors; Winkel in gon"),
    _fixed("Kegelstumpf", "12", "R r w H", "(R^2+R*r+r^2)*w*H*Pi/1200", "Sektor; Winkel in gon"),
    _fixed("Prisma", "13", "a h Ha Hb Hc", "a*h*(Ha+Hb+Hc)/6", "Dreiecksprisma mit drei Kantenhöhen"),
    _fixed("Dreieckspyramidenstumpf", "14", "A B H a b", f"{_FRUSTUM}/12", "Unten A, B; oben a, b"),
    _fixed("Pyramidenstumpf", "15", "A B H a b", f"{_FRUSTUM}/6", "Rechteckig; unten A, B; oben a, b"),
    _series("Pythagoras", "20", "a", 2, _roots, "Wurzel aus der Summe der Quadrate"),
    _series("Streckenzug", "21", "y z", 2, _length, "Summe der Abstände von Punkt zu Punkt"),
    _series("Polygon", "22", "y z", 3, _gauss, "Fläche aus den Eckpunkten nach Gauß"),
    _series("Querprofile", "23", "Station F", 2, _profiles, "Summe aus Abstand × mittlerer Fläche"),
    _series("Trapezprofile", "25", "Station h a b", 2, _trapezoids, "Querprofile mit F = (a+b)/2*h"),
    _fixed("Wurzel", "30", "a", "a^0,5", "Quadratwurzel"),
    _series("Mittel", "31", "a", 1, _mean, "Summe der Werte durch ihre Anzahl"),
    _series("QuadratischesMittel", "32", "a", 1, _square_mean, "Wurzel aus dem Mittel der Quadrate"),
    _fixed("Kreis", "", "r", "r^2*Pi", "Kreisfläche aus dem Radius"),
    _fixed("Zylinder", "", "r H", "r^2*Pi*H", "Zylinder aus Radius und Höhe"),
    _fixed("Betrag", "", "a", "|a|", "Wert ohne Vorzeichen"),
    _fixed("SinGon", "", "w", "sin w", "Sinus; Winkel in gon"),
    _fixed("CosGon", "", "w", "SinGon(w+100)", "Kosinus; Winkel in gon"),
    _fixed("TanGon", "", "w", "SinGon(w)/CosGon(w)", "Tangens; Winkel in gon"),
)
BY_NAME = {shape.name.lower(): shape for shape in CATALOGUE}
BY_NUMBER = {shape.reb: shape for shape in CATALOGUE if shape.reb}


@lru_cache(maxsize=128)
def definition(shape: Shape, count: int) -> tuple[tuple[str, ...], Node]:
    """The names of `count` arguments, and the formula over those names."""
    size = len(shape.parameters)
    if shape.series:
        letters = str.maketrans("0123456789", "abcdefghij")
        names = tuple(f"v{index}".translate(letters) for index in range(count))
        text = shape.series([names[start : start + size] for start in range(0, count, size)])
        return names, parse(text, longest=len(text))
    if count > size:
        return (*shape.parameters, "H"), parse(f"({shape.formula})*H")
    return shape.parameters, parse(shape.formula)
