"""Moving entries to a successor series after a rebasing, or when a GP number ends. The base price stays."""

from copy import copy
from dataclasses import dataclass, replace
from decimal import Decimal

from django.db import transaction

from billing.gleitung import standing
from billing.gleitung.agreement import Agreement
from billing.gleitung.klausel import Result, ResultRow
from billing.gleitung.klausel.chain import latest_link
from billing.gleitung.models import Eintrag, Wechsel
from billing.gleitung.services.klausel import check_reihe, reihen_art
from billing.preise import values
from billing.preise.models import Reihe
from foundation import german
from foundation.accounts.access import begin
from foundation.accounts.models import User
from foundation.accounts.roles import Role
from foundation.db.rows import digest
from foundation.errors import Refusal
from foundation.journal import services as journal
from foundation.months import Month
from foundation.workflow import services as workflow


@dataclass(frozen=True)
class Effect:
    moves: list[Wechsel]
    """Unsaved, each with its entry as it will be."""
    before: Result
    after: Result

    @property
    def difference(self) -> Decimal:
        return self.after.erstattung - self.before.erstattung

    @property
    def changed_rows(self) -> list[tuple[ResultRow, ResultRow]]:
        pairs = zip(self.before.zeilen, self.after.zeilen, strict=True)
        return [(old, new) for old, new in pairs if old.monatspreis != new.monatspreis]

    @property
    def hash(self) -> str:
        moves = [(move.eintrag.pk, move.neu.pk, move.verkettung, move.basiswert) for move in self.moves]
        return digest(
            [moves, [line.betrag for result in (self.before, self.after) for line in result.zeilen]]
        )


def _link(
    agreement: Agreement, entry: Eintrag, new: dict[Month, Decimal], wish: Month | None
) -> Month | None:
    """None where the successor reaches back to the Eröffnung and so counts throughout."""
    opening, old = agreement.klausel.eroeffnung, agreement.tracks[entry.pk].values
    if opening in new:
        if wish:
            raise Refusal(
                "Die neue Reihe reicht bis zur Eröffnung zurück und wird nicht verkettet.", field="verkettung"
            )
        return None
    link = wish or latest_link(old, new)
    if link is None or link < opening:
        raise Refusal(
            f"Die neue Reihe hat keinen Wert für die Eröffnung ({opening}). Zum Verketten brauchen beide "
            "Reihen einen gemeinsamen Monat nach der Eröffnung.",
            field="verkettung" if wish else "reihe",
        )
    return link


def effect(eintrag: Eintrag, reihe: Reihe, verkettung: Month | None = None, *, alle: bool = False) -> Effect:
    """What the move would change; saves nothing. With `alle`, every entry on the same series moves."""
    agreement = standing.required(eintrag.vertrag)
    check_reihe(eintrag.vertrag, reihe, reihen_art(agreement.klausel), "reihe")
    if reihe == eintrag.reihe:
        raise Refusal("Das ist schon die Reihe dieses Eintrags.", field="reihe")
    before = standing.today(agreement)
    new = {month: wert.wert for month, wert in values.current([reihe])[reihe.pk].items()}
    moves = {}
    for entry in agreement.entries:
        if entry == eintrag or (alle and entry.reihe_id == eintrag.reihe_id):
            moved, kept = copy(entry), before.bases[entry.key].basiswert
            moved.reihe, moved.basiswert_2, moved.version = reihe, kept, entry.version + 1
            link = _link(agreement, entry, new, verkettung)
            moves[entry.pk] = Wechsel(
                eintrag=moved, alt=entry.reihe, neu=reihe, verkettung=link, basiswert=kept
            )
    then = replace(
        agreement,
        entries=[moves[entry.pk].eintrag if entry.pk in moves else entry for entry in agreement.entries],
        moves=agreement.moves | {pk: [*agreement.moves.get(pk, ()), move] for pk, move in moves.items()},
    )
    return Effect(list(moves.values()), before, standing.today(then))


@transaction.atomic
def move(
    user: User,
    eintrag: Eintrag,
    reihe: Reihe,
    verkettung: Month | None = None,
    *,
    alle: bool = False,
    seen: str,
    reason: str,
) -> Effect:
    """`seen` is the hash of the effect that the person was shown."""
    entry = begin(user, eintrag, Role.VERWALTUNG)
    workflow.require_reason(reason)
    found = effect(entry, reihe, verkettung, alle=alle)
    workflow.require_unchanged(seen, found.hash)
    for each in found.moves:
        each.user, each.grund = user, " ".join(reason.split())
    Wechsel.objects.bulk_create(found.moves)
    Eintrag.objects.bulk_update([each.eintrag for each in found.moves], ["reihe", "basiswert_2", "version"])
    journal.record(
        user,
        entry.vertrag,
        f"Verzeichnis: Auf „{entry.reihe}“ folgt „{reihe}“. Die vorläufige Erstattung ändert sich um "
        f"{german.euro(found.difference)}. Grund: {reason.strip()}",
        eintraege=[[each.eintrag.nummer, each.verkettung, each.basiswert] for each in found.moves],
    )
    return found
