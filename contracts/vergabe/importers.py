"""A tender's LV and its bids in the upload flow."""

from typing import Any

from django import forms

from contracts.vergabe.forms import AngebotForm
from contracts.vergabe.services import bidding, planning
from contracts.vertrag.lv.gaeb import is_gaeb
from contracts.vertrag.lv.model import Lv
from contracts.vertrag.lv.reading import read_lv
from contracts.vertrag.lv.sums import lv_sum
from foundation.accounts.roles import Role
from foundation.imports.importer import Importer, Source

_SHOWN = 50


def _read(source: Source) -> Lv:
    return read_lv(source.data, source.decimal_sign)


class _VergabeImporter(Importer):
    target = "vergabe.vergabe"
    roles = (Role.VERWALTUNG,)
    template = "vergabe/_preview.html"
    internal = True

    def recognises(self, data: bytes) -> bool:
        return is_gaeb(data)


class LvImporter(_VergabeImporter):
    art = "ausschreibung"
    title = "LV der Ausschreibung"
    formats = "GAEB (X81 bis X83, D83, P83) oder eine Tabelle mit OZ, Kurztext, Menge und Einheit"

    def preview(self, source: Source) -> dict[str, Any]:
        lv = _read(source)
        planning.check_lv(source.target, lv)
        return {"lv": lv, "shown": lv.positionen[:_SHOWN], "replaces": bool(source.target.lv.positionen)}

    def commit(self, source: Source) -> Any:
        return planning.set_lv(source.user, source.target, _read(source))


class AngebotImporter(_VergabeImporter):
    art = "angebot"
    title = "Angebot"
    formats = "GAEB (X84, D84, P84) oder das LV als Tabelle mit ausgefüllter Spalte „EP“"

    def form(self, source: Source, **binding: Any) -> forms.BaseForm:
        lv = _read(source)
        initial = {"bieter": lv.bieter[:200], "nachlass_prozent": lv.nachlass_prozent}
        return AngebotForm(source.target, initial=initial, **binding)

    def preview(self, source: Source) -> dict[str, Any]:
        lv = bidding.merged(source.target, _read(source))
        return {"lv": lv, "shown": lv.positionen[:_SHOWN], "summe": lv_sum(lv)}

    def commit(self, source: Source) -> Any:
        file: dict[str, Any] = {"file": _read(source), "document": source.document}
        return bidding.save_angebot(source.user, source.target, **file, **source.options)


IMPORTERS = [LvImporter(), AngebotImporter()]
