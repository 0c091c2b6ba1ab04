"""The errors that are meant for people: their text is German and names place and cause."""

from collections.abc import Iterable
from dataclasses import dataclass


class Refusal(Exception):
    """The request is understood and refused. Nothing was saved."""

    def __init__(self, message: str, *, field: str | None = None) -> None:
        super().__init__(message)
        self.field = field

    @property
    def messages(self) -> list[str]:
        return [str(self)]


@dataclass(frozen=True)
class Problem:
    """One fault in a file, such as ("Zeile 7, Spalte C (Menge)", "„12x“ ist keine Zahl.")."""

    place: str
    cause: str

    def __str__(self) -> str:
        return f"{self.place}: {self.cause}" if self.place else self.cause


class ReadError(Refusal):
    """A file cannot be read whole. The only error that a reader may raise."""

    def __init__(self, problems: Iterable[Problem]) -> None:
        self.problems = tuple(problems)
        super().__init__("\n".join(self.messages))

    @classmethod
    def at(cls, place: str, cause: str) -> "ReadError":
        return cls([Problem(place, cause)])

    @property
    def messages(self) -> list[str]:
        return [str(problem) for problem in self.problems]
