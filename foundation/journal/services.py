import json
from collections.abc import Iterator
from typing import Any

from django.db import transaction
from django.db.models import QuerySet
from django.utils import timezone

from foundation.db.rows import about, canonical
from foundation.journal.models import Chain, Entry

SYSTEM = "Stoffpreis (automatisch)"


def lock(akte: str) -> Chain:
    """Wait for all other changes to this Akte. Every use case takes this lock first."""
    chains = Chain.objects.select_for_update()
    return chains.filter(akte=akte).first() or chains.get_or_create(akte=akte)[0]


@transaction.atomic
def record(user: Any, subject: Any, text: str, **data: Any) -> Entry:
    """Append a German sentence to the chain of `subject.akte`. `user` is None for the application itself."""
    chain = lock(subject.akte)
    entry = Entry(
        akte=chain.akte,
        number=chain.length + 1,
        time=timezone.now(),
        user=user,
        person=user.name if user else SYSTEM,
        text=text,
        data=canonical(data),
        previous=chain.head,
        **about(subject),
    )
    entry.hash = entry.computed_hash()
    entry.save()
    chain.length, chain.head = entry.number, entry.hash
    chain.save()
    return entry


def recorded(entries: QuerySet[Entry], key: str) -> Iterator[tuple[Entry, Any]]:
    """The entries that hold a value under that key, with it. An altered one may hold anything, and is left out."""
    for entry in entries.filter(data__contains=f'"{key}":').iterator():
        if entry.computed_hash() == entry.hash and (value := json.loads(entry.data).get(key)):
            yield entry, value


def problems(akte: str) -> Iterator[str]:
    """Every break in an Akte's chain, in German."""
    chain = Chain.objects.filter(akte=akte).first() or Chain(akte=akte)
    number, head, recorded_head = 0, "", ""
    for entry in Entry.objects.filter(akte=akte).iterator():
        place = f"Journal {akte}, Eintrag {entry.number}"
        if entry.number != number + 1:
            yield f"{place}: Der Eintrag davor fehlt."
        elif entry.previous != head:
            yield f"{place}: Er schließt nicht an den Eintrag davor an."
        if entry.computed_hash() != entry.hash:
            yield f"{place}: Der Inhalt wurde nachträglich verändert."
        if entry.number == chain.length:
            recorded_head = entry.hash
        number, head = entry.number, entry.hash
    # Entries may be appended while this runs, so the end is compared as it was at the start.
    grown = number > chain.length and not Chain.objects.filter(akte=akte, length__gte=number).exists()
    if recorded_head != chain.head or grown:
        yield f"Journal {akte}: Das Ende der Kette stimmt nicht mit dem vermerkten Eintrag {chain.length} überein."
