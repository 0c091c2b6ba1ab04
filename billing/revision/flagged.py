"""Everything that the apps flag in a contract."""

from collections.abc import Callable, Iterable
from functools import cache
from importlib import import_module
from importlib.util import find_spec

from django.apps import apps

from billing.rechnung.konto import konto
from contracts.mengen import soll_ist
from contracts.vertrag.models import Vertrag
from foundation.journal.memo import remembered
from foundation.web.notices import Flag


def _quantities(vertrag: Vertrag) -> Iterable[Flag]:
    return soll_ist.flags(vertrag, final=konto(vertrag).schluss is not None)


@cache
def _sources() -> list[Callable[[Vertrag], Iterable[Flag]]]:
    """Each app's `flags.flags`. The kinds of record report through that of `contracts.mengen`."""
    names = [f"{app.name}.flags" for app in apps.get_app_configs()]
    modules = [import_module(name) for name in names if find_spec(name)]
    return [*(module.flags for module in modules if hasattr(module, "flags")), _quantities]


def all_flags(vertrag: Vertrag) -> list[Flag]:
    return list(dict.fromkeys(flag for source in _sources() for flag in source(vertrag)))


shown_flags = remembered(all_flags)
"""For pages."""
