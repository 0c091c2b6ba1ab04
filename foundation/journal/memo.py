"""For pages that need a whole contract worked out. Nothing that signs or saves may rely on a memo."""

from collections.abc import Callable
from functools import lru_cache, wraps
from typing import Any, TypeVar

from django.utils import timezone

from foundation.journal.models import Chain

Row = TypeVar("Row")
Result = TypeVar("Result")
_KEPT = 4
_MEMOS: list[Any] = []


def bounded(work: Callable[..., Result]) -> Callable[..., Result]:
    """Keep the last few results of a function whose arguments decide its result."""
    _MEMOS.append(memo := lru_cache(maxsize=_KEPT)(work))
    return memo


def remembered(work: Callable[[Row], Result]) -> Callable[[Row], Result]:
    """Keep what `work` makes of a row until the day ends or the journal of its Akte or authority grows.

    Every change writes to one of the two. All requests of a process share the result, so none may change it.
    """

    @bounded
    def as_of(model: Any, pk: int, *state: object) -> Result:
        # Read after the journal, so the row is never older than the key.
        return work(model._default_manager.get(pk=pk))

    @wraps(work)
    def recall(row: Any) -> Result:
        owner = row if hasattr(row, "behoerde_id") else row.vertrag
        akten = [row.akte, f"behoerde:{owner.behoerde_id}"]
        heads = Chain.objects.filter(akte__in=akten).order_by("akte").values_list("head", flat=True)
        return as_of(type(row), row.pk, timezone.localdate(), *heads)

    return recall


def forget() -> None:
    """The benchmarks measure a page's first view."""
    for memo in _MEMOS:
        memo.cache_clear()
