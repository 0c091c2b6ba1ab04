"""One user of the load test: reads, enters, and signs what the others hand on."""

import re
import time
from collections import defaultdict
from collections.abc import Callable
from dataclasses import dataclass, field
from datetime import date
from queue import Empty, SimpleQueue
from random import Random
from typing import Any

from tests.processes.installation import Visitor

LINES = 5
MOST_ROUNDS = 200
LONGEST_PAUSE_SECONDS = 2


@dataclass
class Shift:
    """What all users share."""

    office: dict[str, Any]
    ends: float = 0
    desks: dict[str, SimpleQueue[Callable[["Clerk"], None]]] = field(
        default_factory=lambda: {kind: SimpleQueue() for kind in ("bau", "an", "pruefung", "anordnung")}
    )
    seconds: defaultdict[str, list[float]] = field(default_factory=lambda: defaultdict(list))
    acknowledged: list[tuple[str, ...]] = field(default_factory=list)
    errors: list[str] = field(default_factory=list)


class Clerk:
    def __init__(self, url: str, shift: Shift, kind: str, email: str) -> None:
        self.shift, self.kind, self.email, self.chance = shift, kind, email, Random(email)
        self.visitor = Visitor(url).log_in(email, shift.office["password"])

    def timed(self, kind: str, request: Callable[[], Any]) -> Any:
        time.sleep(self.chance.uniform(0, LONGEST_PAUSE_SECONDS))
        start = time.monotonic()
        answer = request()
        self.shift.seconds[kind].append(time.monotonic() - start)
        if self.visitor.status != 200:
            raise RuntimeError(f"{self.visitor.path} answers {self.visitor.status}")
        return answer

    def send(self, kind: str, path: str, fields: dict[str, Any]) -> str:
        """Open a form and post it. The time of the post includes the page that it leads to."""
        hidden = self.timed("reading", lambda: self.visitor.form(path))
        page = self.timed(kind, lambda: self.visitor.post(path, hidden | fields))
        if self.visitor.path == path:
            summary = re.sub(r"<[^>]*>|\s+", " ", page.partition('role="alert"')[2][:600])
            raise RuntimeError(f"{path} refuses: {' '.join(summary.split())}")
        return page

    def sign(self, subject: str, step: str) -> str:
        page = self.send("signing", f"{subject}{step}/", {"secret": self.shift.office["password"]})
        self.shift.acknowledged.append(("signature", subject, self.email))
        return page

    def enter(self, path: str, head: dict[str, str], cells: Callable[[str, str], dict[str, str]]) -> Any:
        """Returns the new record's path and its lines."""
        lines = [
            (oz, str(self.chance.randint(1, 999)))
            for oz in self.chance.sample(self.shift.office["ozs"], LINES)
        ]
        grid = {
            f"rows-{n}-{name}": value for n, line in enumerate(lines) for name, value in cells(*line).items()
        }
        self.send("entering", path, head | grid | {"rows-TOTAL_FORMS": LINES, "rows-INITIAL_FORMS": 0})
        self.shift.acknowledged.extend(("line", self.visitor.path, *line) for line in lines)
        return self.visitor.path, lines

    def measure(self) -> None:
        head = {"datum": f"{date.today():%d.%m.%Y}", "monat": f"{date.today():%m/%Y}", "ort": "Achse 30"}
        sheet, lines = self.enter(
            self.shift.office["sheet"], head, lambda oz, n: {"position": oz, "ansatz": n}
        )
        self.sign(sheet, "unterzeichnen")

        def countersign(other: Clerk) -> None:
            other.sign(sheet, "unterzeichnen")
            self.shift.desks["bau"].put(confirm)

        def confirm(other: Clerk) -> None:
            page = other.timed("reading", lambda: other.visitor.open(sheet))
            other.sign(re.findall(r"/mengenberechnungen/\d+/", page)[0], "bestaetigen")
            self.shift.acknowledged.extend(("posting", sheet, *line) for line in lines)

        self.shift.desks["an" if self.kind == "bau" else "bau"].put(countersign)

    def report(self) -> None:
        same = {"monat": f"{date.today():%m/%Y}", "einheit": "t"}
        meldung, _ = self.enter(
            self.shift.office["meldung"], {}, lambda oz, n: {"oz": oz, "menge": n, **same}
        )
        self.shift.desks["bau"].put(lambda other: other.sign(meldung, "annehmen"))

    def certify(self) -> None:
        self.sign(self.shift.office["invoice"], "bescheinigen")
        if following := {"bau": "pruefung", "pruefung": "anordnung"}.get(self.kind):
            self.shift.desks[following].put(Clerk.certify)

    def round(self) -> None:
        for path in self.chance.sample(self.shift.office["read"], 2):
            self.timed("reading", lambda path=path: self.visitor.open(path))
        try:
            task = self.shift.desks[self.kind].get_nowait()
        except Empty:
            own = {"bau": [Clerk.measure], "an": [Clerk.measure, Clerk.report]}.get(self.kind)
            task = self.chance.choice(own) if own else lambda _: None
        task(self)

    def work(self) -> None:
        for _ in range(MOST_ROUNDS):
            if time.monotonic() > self.shift.ends:
                return
            try:
                self.round()
            except Exception as error:
                self.shift.errors.append(f"{self.kind}: {error!r}")
