from typing import Any

from django.urls import reverse

from contracts.vertrag.models import Vertrag


def under(menu: str, vertrag: Vertrag) -> dict[str, Any]:
    """The context that marks `klausel` or `meldungen` in the contract's menu."""
    return {"vertrag": vertrag, "section": reverse(f"gleitung:{menu}", args=[vertrag.pk])}
