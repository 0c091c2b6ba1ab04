"""One's own account, and the second step of the login."""

from base64 import b32encode
from textwrap import wrap
from typing import Any

import segno
from django.contrib import messages
from django.contrib.auth import update_session_auth_hash
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_safe
from django_otp.plugins.otp_totp.models import TOTPDevice, default_key

from foundation.accounts import identity
from foundation.accounts.access import user_of
from foundation.accounts.forms import (
    ChangeEmailForm,
    ChangePasswordForm,
    CodeForm,
    ConfirmedForm,
    SecondFactorForm,
)
from foundation.accounts.middleware import VERIFIED
from foundation.accounts.services import passwords, second_factor
from foundation.web.pages import form_methods, form_page, next_page, posted

_NEW_KEY = "new_totp_key"
_NEW_CODES = "new_recovery_codes"


@require_safe
@never_cache
def konto(request: HttpRequest) -> HttpResponse:
    user = user_of(request)
    context = {
        "title": "Mein Konto",
        "person": user,
        "has_second_factor": second_factor.is_set_up(user),
        "memberships": user.mitgliedschaften.select_related("vertrag").order_by("vertrag__nummer"),
        "new_codes": request.session.pop(_NEW_CODES, None),
    }
    return render(request, "accounts/konto.html", context)


def change_password(request: HttpRequest) -> HttpResponse:
    return form_page(
        request,
        ChangePasswordForm(request),
        lambda data: update_session_auth_hash(
            request, passwords.set_password(user_of(request), data["password"])
        ),
        title="Passwort ändern",
        button="Passwort ändern",
        cancel="accounts:konto",
        success="Ihr Passwort ist geändert. Auf anderen Geräten sind Sie jetzt abgemeldet.",
    )


def change_email(request: HttpRequest) -> HttpResponse:
    return form_page(
        request,
        ChangeEmailForm(request),
        lambda data: update_session_auth_hash(
            request, passwords.change_email(user_of(request), data["email"])
        ),
        title="E-Mail-Adresse ändern",
        cancel="accounts:konto",
        success="Ihre E-Mail-Adresse ist gespeichert.",
    )


def _mark_verified(request: HttpRequest) -> None:
    request.session.cycle_key()
    request.session[VERIFIED] = True


@never_cache
@form_methods
def code(request: HttpRequest) -> HttpResponse:
    user = user_of(request)
    target = next_page(request) or reverse("start")
    if request.session.get(VERIFIED) or not second_factor.is_set_up(user):
        return redirect(target)

    def save(data: dict[str, Any]) -> str:
        identity.confirm_code(request, data["code"])
        _mark_verified(request)
        if (left := user.recovery_codes.count()) < 3:
            messages.warning(
                request, f"Übrige Wiederherstellungscodes: {left}. Bitte erzeugen Sie in Ihrem Konto neue."
            )
        return target

    return form_page(
        request,
        CodeForm(**posted(request)),
        save,
        title="Einmalcode eingeben",
        button="Anmelden",
        template="accounts/code.html",
    )


@never_cache
@form_methods
def set_up_second_factor(request: HttpRequest) -> HttpResponse:
    user = user_of(request)
    if second_factor.is_set_up(user):
        return redirect("accounts:konto")
    device = TOTPDevice(user_id=user.pk, key=request.session.setdefault(_NEW_KEY, default_key()))

    def save(data: dict[str, Any]) -> None:
        request.session[_NEW_CODES] = second_factor.set_up(user, device.key, data["code"])
        del request.session[_NEW_KEY]
        _mark_verified(request)

    return form_page(
        request,
        SecondFactorForm(request),
        save,
        title="Zwei-Faktor-Anmeldung einrichten",
        button="Einrichten",
        cancel="accounts:konto",
        success="Die Zwei-Faktor-Anmeldung ist eingerichtet.",
        template="accounts/second_factor.html",
        qr_code=segno.make_qr(device.config_url).svg_data_uri(scale=4, light="white"),
        key=" ".join(wrap(b32encode(device.bin_key).decode(), 4)),
    )


def renew_recovery_codes(request: HttpRequest) -> HttpResponse:
    def save(data: dict[str, Any]) -> None:
        request.session[_NEW_CODES] = second_factor.renew_recovery_codes(user_of(request))

    return form_page(
        request,
        ConfirmedForm(request),
        save,
        title="Neue Wiederherstellungscodes",
        button="Codes erzeugen",
        cancel="accounts:konto",
        intro="Ihre bisherigen Codes gelten danach nicht mehr.",
    )


def remove_second_factor(request: HttpRequest) -> HttpResponse:
    def save(data: dict[str, Any]) -> None:
        update_session_auth_hash(request, second_factor.remove(user_of(request), user_of(request)))
        request.session.pop(VERIFIED, None)

    return form_page(
        request,
        ConfirmedForm(request),
        save,
        title="Authenticator-App entfernen",
        button="App entfernen",
        cancel="accounts:konto",
        intro="Die Codes der App und Ihre Wiederherstellungscodes gelten danach nicht mehr. "
        "Anschließend können Sie ein neues Telefon einrichten.",
        success="Die Authenticator-App ist entfernt.",
    )
