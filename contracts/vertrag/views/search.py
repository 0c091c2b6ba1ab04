from django.db.models import Q
from django.http import HttpRequest, JsonResponse
from django.views.decorators.http import require_safe

from contracts.vertrag.models import Vertrag
from foundation.accounts.access import find


@require_safe
def oz_search(request: HttpRequest, vertrag_id: int) -> JsonResponse:
    """Suggestions for a position field."""
    found = find(request, Vertrag, vertrag_id).positionen.recordable()
    for word in request.GET.get("q", "").replace("\0", "").split()[:8]:
        found = found.filter(Q(oz__icontains=word) | Q(kurztext__icontains=word))
    rows = found.values_list("oz", "kurztext", "einheit")[:20]
    return JsonResponse(
        {"options": [{"value": oz, "label": f"{text[:80]} ({unit})"} for oz, text, unit in rows]}
    )
