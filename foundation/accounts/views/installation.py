"""What all authorities of an installation share: the public notices and the seal."""

from textwrap import wrap
from typing import Any

from django.conf import settings
from django.contrib.auth.decorators import login_not_required
from django.http import FileResponse, HttpRequest, HttpResponse
from django.shortcuts import render
from django.utils import timezone
from django.views.decorators.http import require_safe

from foundation.accounts.access import require_operator
from foundation.accounts.forms import ConfirmedForm, NoticesForm, SealUploadForm
from foundation.accounts.models import Installation, User
from foundation.accounts.services import authority, seal
from foundation.accounts.views.verwaltung import administrator, reader
from foundation.errors import Refusal
from foundation.web.pages import download, form_page, posted


def _operator(request: HttpRequest) -> User:
    user = administrator(request)
    require_operator(user)
    return user


@login_not_required
@require_safe
def notice(request: HttpRequest, name: str) -> HttpResponse:
    context = {
        "title": NoticesForm.base_fields[name].label,
        "name": name,
        "text": getattr(Installation.current(), name),
        "minutes": settings.LOCKOUT_TIME.seconds // 60,
    }
    return render(request, "accounts/notice.html", context)


def edit_notices(request: HttpRequest) -> HttpResponse:
    user = _operator(request)
    return form_page(
        request,
        NoticesForm(instance=Installation.current(), **posted(request)),
        lambda data: authority.update_notices(user, **data),
        title="Rechtliche Hinweise",
        cancel="accounts:verwaltung",
        intro="Diese Texte sind ohne Anmeldung lesbar und am Fuß jeder Seite verlinkt. "
        "Eine Leerzeile beginnt einen neuen Absatz.",
        success="Die Texte sind veröffentlicht.",
    )


@require_safe
def show_seal(request: HttpRequest) -> HttpResponse:
    reader(request)
    info = seal.current()
    context = {
        "title": "Siegel",
        "seal": info,
        "fingerprint": info and " ".join(wrap(info.fingerprint, 4)),
        "expired": info and not info.valid_at(timezone.now()),
    }
    return render(request, "accounts/seal.html", context)


@require_safe
def seal_certificate(request: HttpRequest) -> FileResponse:
    reader(request)
    info = seal.current()
    if not info:
        raise Refusal("Es ist noch kein Siegel eingerichtet.")
    if "alle" in request.GET:
        return download("siegel-alle.pem", seal.all_certificates(), "application/x-pem-file")
    return download("siegel.pem", info.pem, "application/x-pem-file")


def renew_seal(request: HttpRequest) -> HttpResponse:
    user = _operator(request)

    def save(data: dict[str, Any]) -> None:
        seal.renew(user)

    return form_page(
        request,
        ConfirmedForm(request),
        save,
        title="Siegel erneuern",
        button="Siegel erneuern",
        cancel="accounts:seal",
        intro="Stoffpreis erzeugt einen neuen Schlüssel mit einem selbst ausgestellten Zertifikat für zehn Jahre und löscht "
        "den bisherigen Schlüssel, auch einen hochgeladenen. Schon gesiegelte Dokumente bleiben prüfbar.",
        success="Das Siegel ist erneuert.",
    )


def upload_seal(request: HttpRequest) -> HttpResponse:
    user = _operator(request)

    def save(data: dict[str, Any]) -> None:
        _, content = data["file"]
        seal.install(user, content, data["passphrase"])

    return form_page(
        request,
        SealUploadForm(request),
        save,
        title="Eigenes Zertifikat hochladen",
        button="Als Siegel verwenden",
        cancel="accounts:seal",
        intro="Alle neuen Dokumente dieser Installation tragen danach dieses Siegel. Der Schlüssel liegt dazu "
        "ohne Passwort im Datenordner des Servers. Schon gesiegelte Dokumente bleiben prüfbar.",
        success="Das Zertifikat ist jetzt das Siegel.",
    )
