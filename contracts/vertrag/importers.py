"""An LV from GAEB or a spreadsheet: the Hauptauftrag, its prices, or a later file that becomes a Nachtrag."""

from dataclasses import replace
from enum import StrEnum
from typing import Any
from weakref import WeakValueDictionary

from django import forms
from django.urls import reverse

from contracts.vertrag import listing, references, sums
from contracts.vertrag.forms.upload import MAIN, NEW, LaterForm, StepForm
from contracts.vertrag.lv import later
from contracts.vertrag.lv.gaeb import is_gaeb
from contracts.vertrag.lv.model import Lv
from contracts.vertrag.lv.notes import PRICES_ONLY, is_prices_only, naming
from contracts.vertrag.lv.reading import read_lv
from contracts.vertrag.lv.spreadsheet import is_priced_table
from contracts.vertrag.lv.sums import lv_sum
from contracts.vertrag.models import Nachtrag, Vertrag
from contracts.vertrag.services import lv as services
from contracts.vertrag.services import nachtrag as nachtraege
from contracts.vertrag.services import prices
from foundation import german
from foundation.documents import store
from foundation.errors import Refusal
from foundation.imports.importer import Importer, Source
from foundation.journal import services as journal
from foundation.workflow.services import require_unchanged

# While a request holds its preview, the form and the commit need not read the file again.
_read: WeakValueDictionary[tuple[str, Any], Lv] = WeakValueDictionary()


class Step(StrEnum):
    FIRST = "first"
    PRICES = "prices"
    LATER = "later"


def _lv(source: Source) -> Lv:
    key = (source.document.sha256, source.decimal_sign)
    if (lv := _read.get(key)) is None:
        lv = _read[key] = read_lv(source.data, source.decimal_sign)
    return lv


def _step(source: Source) -> Step:
    lv, stored = _lv(source), sums.hauptauftrag(source.target)
    if not stored.positionen:
        step = Step.FIRST
    elif is_prices_only(lv) or (lv_sum(stored).net is None and lv_sum(lv).net is not None):
        step = Step.PRICES
    else:
        return Step.LATER
    if not source.user.is_verwaltung:
        raise Refusal(
            "Das LV des Hauptauftrags und seine Preise liest die Verwaltung ein. Danach sind Nachträge möglich."
        )
    if step is Step.FIRST and is_prices_only(lv):
        raise Refusal(f"{PRICES_ONLY} Bitte laden Sie zuerst die Ausschreibung (X83, D83 oder P83) hoch.")
    return step


def _whole(vertrag: Vertrag) -> Lv:
    """Every OZ that is taken, whichever part of the contract has it."""
    main, added = (
        sums.hauptauftrag(vertrag, texts=True),
        sums.nachtraege(vertrag.positionen.all(), texts=True),
    )
    return replace(
        main, positionen=main.positionen + tuple(p for lv in added.values() for p in lv.positionen)
    )


def _may_extend(source: Source) -> bool:
    return source.user.is_verwaltung and not references.has_begun(source.target)


def _later_preview(source: Source) -> dict[str, Any]:
    lv, contract = _lv(source), _whole(source.target)
    found = later.compare(contract, lv)
    added, obstacles = found.added, []
    try:
        added = later.flattened(added, contract)
        services.check(source.target, added, Nachtrag())
    except Refusal as refusal:
        if not _may_extend(source):
            raise
        obstacles = refusal.messages
    return listing.preview(added) | {
        "file_net": lv_sum(lv).net,
        "obstacles": obstacles,
        "changes": found.changes[: listing.PREVIEW_ROWS],
        "change_count": len(found.changes),
        "missing": naming("Im Vertrag, aber nicht in der Datei", list(found.missing))
        if found.missing
        else "",
    }


def _add_later(source: Source) -> Any:
    user, vertrag, options = source.user, source.target, source.options
    contract = _whole(vertrag)
    found = later.compare(contract, _lv(source))
    if not found.added.positionen:
        raise Refusal("Die Datei enthält keine neue OZ. Es gibt nichts zu übernehmen.")
    if found.changes:
        if not options.get("noted"):
            raise Refusal(
                "Bitte bestätigen Sie, dass die Abweichungen nicht übernommen werden.", field="noted"
            )
        sentence = (
            f"Abweichungen in „{source.document.name}“ nicht übernommen: {german.number(len(found.changes))}."
        )
        shown = [[place, c.label, c.before[:200], c.after[:200]] for place, c in found.changes]
        journal.record(user, vertrag, sentence, abweichungen=shown)
    target = options.get("target", NEW)
    if target == MAIN:
        same = all(getattr(found.added, name) == getattr(contract, name) for name in services.LV_TERMS)
        bare = replace(found.added, nachlass_prozent=None, nachlass_betrag=None, pauschale=None)
        services.add_lv(user, vertrag, bare if same else found.added)
        return reverse("vertrag:lv", args=[vertrag.pk])
    if target == NEW:
        nachtrag = nachtraege.offer(
            user, vertrag, titel=options["titel"], angeboten_am=options["angeboten_am"]
        )
    else:
        nachtrag = vertrag.nachtraege.get(pk=target)
    nachtraege.add_positions(user, nachtrag, later.flattened(found.added, contract))
    store.save(user, nachtrag, source.document.name, source.data, "anlage")
    return nachtrag


class LvImporter(Importer):
    art = "lv"
    title = "Leistungsverzeichnis"
    formats = "GAEB DA XML, GAEB 90 oder GAEB 2000 (Phasen 81 bis 86), xlsx, xls, ods oder CSV; bis 50.000 Positionen"
    target = "vertrag.vertrag"
    roles = nachtraege.OFFERING
    index = "vertrag:lv"
    template = "vertrag/_import.html"

    def recognises(self, data: bytes) -> bool:
        return is_gaeb(data) or is_priced_table(data)

    def form(self, source: Source, **binding: Any) -> forms.BaseForm:
        initial = {"step": (step := _step(source)).value}
        if step is not Step.LATER:
            return StepForm(initial=initial, **binding)
        differs = bool(later.compare(_whole(source.target), _lv(source)).changes)
        initial["titel"] = source.document.name.rpartition(".")[0]
        return LaterForm(source.target, _may_extend(source), differs, initial=initial, **binding)

    def preview(self, source: Source) -> dict[str, Any]:
        lv = _lv(source)
        shown = {"file": lv, "step": (step := _step(source))}
        if step is Step.LATER:
            return _later_preview(source) | shown
        if step is Step.PRICES:
            return listing.preview(prices.merged(source.target, lv)) | shown
        services.check(source.target, lv)
        return listing.preview(lv) | shown

    def commit(self, source: Source) -> Any:
        step = _step(source)
        require_unchanged(source.options.get("step") or step, step)
        if step is Step.LATER:
            return _add_later(source)
        (prices.add_prices if step is Step.PRICES else services.add_lv)(
            source.user, source.target, _lv(source)
        )
        return reverse("vertrag:lv", args=[source.target.pk])


IMPORTERS = [LvImporter()]
