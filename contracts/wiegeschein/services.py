"""Entering tickets, signing a day's tickets together, and disposal proofs."""

from collections.abc import Sequence
from datetime import date

from django.db import transaction

from contracts.mengen import services as records
from contracts.vertrag.models import Vertrag
from contracts.wiegeschein import days
from contracts.wiegeschein.checks import check_tickets
from contracts.wiegeschein.models import PROOF, Wiegeschein
from foundation import german
from foundation.accounts.access import begin
from foundation.accounts.models import User
from foundation.documents import mail, store
from foundation.errors import Refusal
from foundation.tabular.columns import name_key
from foundation.workflow import services as workflow


@transaction.atomic
def create_scheine(user: User, vertrag: Vertrag, drafts: Sequence[Wiegeschein]) -> list[Wiegeschein]:
    """All of them or none. `netto` may be None where `brutto` and `tara` are given."""
    vertrag = begin(user, vertrag, *records.PARTIES)
    check_tickets(vertrag, drafts)
    for draft in drafts:
        draft.complete()
    return [records.create(user, vertrag, draft) for draft in drafts]


@transaction.atomic
def change_schein(user: User, schein: Wiegeschein, version: int | None, new: Wiegeschein) -> Wiegeschein:
    """Give a draft the entries of `new`, which is not saved itself."""
    new.ersetzt_id = schein.ersetzt_id
    check_tickets(begin(user, schein, *records.PARTIES).vertrag, [new])
    new.complete()
    names = (
        *new.STATED,
        "position",
        "datum",
        "ort",
        "bemerkung",
        "einheit",
        "menge",
        "nummer_key",
        "fahrzeug_key",
    )
    return records.change(user, schein, version, **{name: getattr(new, name) for name in names})


def _as_seen(user: User, vertrag: Vertrag, day: date, seen: str, *, paper: bool) -> list[Wiegeschein]:
    scheine = days.to_sign(user, vertrag, day, paper=paper)
    if not scheine:
        raise Refusal(f"Vom {german.day(day)} wartet kein Schein auf diesen Schritt.")
    workflow.require_unchanged(seen, days.content_hash(scheine))
    return scheine


@transaction.atomic
def sign_day(user: User, vertrag: Vertrag, day: date, seen: str, *, notify: bool = True) -> None:
    """Sign `days.to_sign`, whose `days.content_hash` the signer was shown (V 450 no. 3.3)."""
    vertrag = begin(user, vertrag, *records.PARTIES)
    scheine = _as_seen(user, vertrag, day, seen, paper=False)
    signed = [records.sign(user, schein, schein.content_hash(), notify=False) for schein in scheine]
    if notify and (waiting := sum(not schein.is_signed for schein in signed)):
        news = f"{days.counted(waiting)} vom {german.day(day)} zum Unterzeichnen"
        people = vertrag.people(records.AG if user.is_contractor else records.AN)
        mail.send(vertrag, people, news, f"Vertrag {vertrag}\n{news}.", link=scheine[0].day_url())


@transaction.atomic
def close_day_on_paper(
    user: User, vertrag: Vertrag, day: date, seen: str, eingang: date, name: str, scan: bytes
) -> None:
    """One scan carries the contractor's signatures on all of the day's tickets."""
    vertrag = begin(user, vertrag, records.AG)
    for schein in _as_seen(user, vertrag, day, seen, paper=True):
        records.sign_on_paper(user, schein, schein.content_hash(), eingang, name, scan)


@transaction.atomic
def add_proof(user: User, schein: Wiegeschein, name: str, data: bytes, *, whole_day: bool = False) -> None:
    """A disposal proof (V 450 no. 4) often comes later, so it is filed beside the signed content."""
    schein = begin(user, schein, *records.PARTIES)
    if not schein.abfallschluessel:
        raise Refusal(f"{schein} nennt keinen Abfallschlüssel.")
    candidates = days.of_day(user, schein.vertrag, schein.datum).exclude(status=days.S.VERWORFEN)
    same = [s for s in candidates if name_key(s.abfallschluessel) == name_key(schein.abfallschluessel)]
    covered = [each for each in same if whole_day or each.pk == schein.pk]
    if not covered:
        raise Refusal(f"{schein} lässt sich kein Nachweis mehr beifügen.")
    store.require_scan(data, "file")
    for each in covered:
        store.attach(user, each, (name, data), PROOF, "Entsorgungsnachweis")
