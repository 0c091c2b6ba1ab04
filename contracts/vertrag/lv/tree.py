"""The hierarchy of an LV."""

from collections.abc import Iterable, Mapping
from dataclasses import replace

from contracts.vertrag.lv.model import Lv
from contracts.vertrag.lv.oz import normal_key


def by_key(sections: Iterable[str]) -> dict[tuple[str, ...], str]:
    return {normal_key(oz): oz for oz in sections}


def parent_of(oz: str, sections: Mapping[tuple[str, ...], str]) -> str | None:
    """The deepest section that the OZ begins with."""
    key = normal_key(oz)
    return next((sections[key[:n]] for n in range(len(key) - 1, 0, -1) if key[:n] in sections), None)


def nested(lv: Lv) -> Lv:
    """With each entry below the section that its OZ begins with."""
    keys = by_key(section.oz for section in lv.abschnitte)
    sections = sorted(lv.abschnitte, key=lambda section: len(normal_key(section.oz)))
    return replace(
        lv,
        abschnitte=tuple(replace(s, parent=parent_of(s.oz, keys)) for s in sections),
        positionen=tuple(replace(p, abschnitt=parent_of(p.oz, keys)) for p in lv.positionen),
    )
