from django.http import HttpRequest, JsonResponse
from django.views.decorators.http import require_safe

from contracts.vertrag.models import Vertrag
from foundation.accounts.access import find
from foundation.web.lists import searched


@require_safe
def oz_search(request: HttpRequest, vertrag_id: int) -> JsonResponse:
    """Suggestions for a position field."""
    recordable = find(request, Vertrag, vertrag_id).positionen.recordable()
    found = searched(recordable, ["oz", "kurztext"], request.GET.get("q", ""))
    rows = found.values_list("oz", "kurztext", "einheit")[:20]
    return JsonResponse(
        {"options": [{"value": oz, "label": f"{text[:80]} ({unit})"} for oz, text, unit in rows]}
    )
