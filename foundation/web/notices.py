"""What the apps report to the start page and to the auditors."""

from dataclasses import dataclass
from datetime import date


@dataclass(frozen=True)
class WorkItem:
    """Something that waits for one user. An app yields them from `worklist.items(user, vertraege)`."""

    task: str
    """What to do: `Aufmaßblatt Nr. 4 unterzeichnen`."""
    url: str
    vertrag: object = ""
    due: date | None = None
    note: str = ""


@dataclass(frozen=True)
class Flag:
    """Something that a person should look at. An app yields them from `flags.flags(vertrag)`."""

    kind: str
    text: str
    url: str = ""
