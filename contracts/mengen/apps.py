from typing import Any

from django.apps import AppConfig

from contracts.vertrag.signals import abrechnungsart_changed


class MengenConfig(AppConfig):
    name = "contracts.mengen"

    def ready(self) -> None:
        abrechnungsart_changed.connect(self.take_up_evidence)

    def take_up_evidence(self, user: Any, vertrag: Any, positions: set[int], **_: Any) -> None:
        nachweis: Any = self.get_model("Nachweis")
        for kind in nachweis.kinds().values():
            kind.take_up_evidence(user, vertrag, positions)
