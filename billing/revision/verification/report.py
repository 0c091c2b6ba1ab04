from dataclasses import dataclass, field

from foundation import german

_LISTED = 20


@dataclass
class Report:
    """What a check found, in German."""

    facts: list[tuple[str, str]] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    problems: list[str] = field(default_factory=list)
    """The check is passed if there are none."""

    def add(self, label: str, value: str | int) -> None:
        self.facts.append((label, german.number(value) if isinstance(value, int) else value))

    @property
    def first_problems(self) -> list[str]:
        return shortened(self.problems)


def shortened(sentences: list[str]) -> list[str]:
    more = len(sentences) - _LISTED
    return [*sentences[:_LISTED], f"… und {german.number(more)} weitere."] if more > 0 else sentences
