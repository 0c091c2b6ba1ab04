"""What holds for every request of someone who is logged in."""

import time
from collections.abc import Callable
from typing import Any

from django.conf import settings
from django.contrib import messages
from django.contrib.auth import logout
from django.contrib.auth.models import AnonymousUser
from django.contrib.auth.views import redirect_to_login
from django.http import HttpRequest, HttpResponse
from django.http.response import HttpResponseBase
from django.shortcuts import render
from django.utils.deprecation import MiddlewareMixin

from foundation.accounts.access import user_of
from foundation.accounts.services import second_factor

LAST_SEEN = "last_seen"
VERIFIED = "second_factor_verified"
_SECONDS_BETWEEN_WRITES = 60
_HTMX_STOP_POLLING = 286


def _is_poll(request: HttpRequest) -> bool:
    return request.method == "GET" and "HX-Request" in request.headers


def _is_public(view: Callable[..., Any]) -> bool:
    return not getattr(view, "login_required", True)


def mark_active(request: HttpRequest) -> None:
    request.session[LAST_SEEN] = int(time.time())


class IdleMiddleware(MiddlewareMixin):
    """Ends a session that nobody uses. A progress bar that asks for news is no use."""

    def process_request(self, request: HttpRequest) -> None:
        if not request.user.is_authenticated or LAST_SEEN not in request.session:
            return
        idle = time.time() - request.session[LAST_SEEN]
        if idle > settings.IDLE_TIME.total_seconds():
            logout(request)
            messages.info(request, "Sie wurden abgemeldet, weil Sie länger nicht aktiv waren.")
        elif idle > _SECONDS_BETWEEN_WRITES and not _is_poll(request):
            mark_active(request)

    def process_view(self, request: HttpRequest, view: Callable[..., Any], *_: Any) -> HttpResponse | None:
        # A redirect would put the whole login page in the place of the progress bar.
        if _is_poll(request) and not request.user.is_authenticated and not _is_public(view):
            return render(request, "accounts/_logged_out.html", status=_HTMX_STOP_POLLING)
        return None


class SecondFactorMiddleware(MiddlewareMixin):
    """Until the second factor is given, a password opens nothing but the page that asks for it."""

    def process_view(self, request: HttpRequest, view: Callable[..., Any], *_: Any) -> HttpResponse | None:
        if not request.user.is_authenticated or request.session.get(VERIFIED):
            return None
        user = user_of(request)
        if second_factor.is_set_up(user):
            gate = "accounts:code"
        elif user.behoerde.requires_second_factor:
            gate = "accounts:second-factor"
        else:
            return None
        if _is_public(view):
            request.user = AnonymousUser()
            return None
        if request.resolver_match and request.resolver_match.view_name == gate:
            return None
        if _is_poll(request):
            return render(request, "accounts/_logged_out.html", status=_HTMX_STOP_POLLING)
        return redirect_to_login(request.get_full_path(), gate)


class PrivateCacheMiddleware(MiddlewareMixin):
    """No shared cache keeps an answer. Pages are not `no-store`, which would empty a form on Back."""

    def process_response(self, request: HttpRequest, response: HttpResponseBase) -> HttpResponseBase:
        is_page = response.get("Content-Type", "").startswith("text/html")
        response.headers.setdefault("Cache-Control", "private, no-cache" if is_page else "private, no-store")
        return response
