"""Tells django-axes who is trying to log in, and from where."""

from ipaddress import IPv6Address, ip_address, ip_network
from typing import Any
from unicodedata import normalize

from django.conf import settings
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render


def client_address(request: HttpRequest) -> str | None:
    """Each trusted proxy appends its peer to X-Forwarded-For. What stands further left is the client's claim."""
    peer = request.META.get("REMOTE_ADDR", "")
    hops = [*request.headers.get("X-Forwarded-For", "").split(","), peer]
    reported = hops[-1 - settings.TRUSTED_PROXIES] if len(hops) > settings.TRUSTED_PROXIES else peer
    for text in (reported, peer):
        try:
            address = ip_address(text.strip())
        except ValueError:
            continue
        if isinstance(address, IPv6Address):
            # One subscriber holds a whole /64.
            return str(address.ipv4_mapped or ip_network((int(address), 64), strict=False).network_address)
        return str(address)
    return None


def username(request: HttpRequest, credentials: dict[str, Any] | None) -> str:
    given = credentials or request.POST
    return normalize("NFKC", str(given.get("username") or given.get("email") or "")).strip().lower()


def page(request: HttpRequest, response: HttpResponse | None, credentials: Any = None) -> HttpResponse:
    return render(
        request, "accounts/locked.html", {"minutes": settings.LOCKOUT_TIME.seconds // 60}, status=429
    )
