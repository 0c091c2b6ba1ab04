"""`/health/`, for a monitor or a load balancer. It needs no login and tells nothing about any contract."""

import tempfile
from collections.abc import Callable

from django.conf import settings
from django.contrib.auth.decorators import login_not_required
from django.db import Error
from django.http import HttpRequest, JsonResponse
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_safe

from foundation.documents import broker, upkeep
from foundation.documents.models import Job


def _database_answers() -> bool:
    Job.objects.exists()
    return True


def _store_is_writable() -> bool:
    settings.DOCUMENTS_DIR.mkdir(exist_ok=True)
    with tempfile.TemporaryFile(dir=settings.DOCUMENTS_DIR, buffering=0) as file:
        return file.write(b".") == 1


def _passes(check: Callable[[], bool]) -> bool:
    try:
        return check()
    except (Error, OSError):
        return False


@login_not_required
@require_safe
@never_cache
def health(request: HttpRequest) -> JsonResponse:
    """Without broker or worker, people can work on and jobs wait: that is "degraded", and still a 200."""
    vital = {"database": _passes(_database_answers), "documents": _passes(_store_is_writable)}
    checks = vital | {"broker": broker.is_reachable(), "worker": _passes(upkeep.worker_is_alive)}
    status = "ok" if all(checks.values()) else "degraded" if all(vital.values()) else "down"
    return JsonResponse({"status": status, **checks}, status=503 if status == "down" else 200)
