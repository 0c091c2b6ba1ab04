"""The ways in and out, all open to people who are not logged in."""

from typing import Any

from django.contrib import auth
from django.contrib.auth import views as auth_views
from django.contrib.auth.decorators import login_not_required
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_POST

from foundation.accounts import links
from foundation.accounts.forms import AddressForm, LoginForm, NewPasswordForm, SetupForm
from foundation.accounts.middleware import mark_active
from foundation.accounts.models import User
from foundation.accounts.services import authority, passwords
from foundation.web.pages import form_methods, form_page, posted


def _log_in(request: HttpRequest, user: User) -> None:
    request.session.flush()
    auth.login(request, user, "django.contrib.auth.backends.ModelBackend")
    mark_active(request)


class LoginView(auth_views.LoginView):
    template_name = "accounts/login.html"
    form_class = LoginForm
    http_method_names = ["get", "head", "post"]

    def form_valid(self, form: Any) -> HttpResponse:
        _log_in(self.request, form.get_user())
        return redirect(self.get_success_url())

    def get_context_data(self, **context: Any) -> dict[str, Any]:
        return super().get_context_data(is_empty=not User.objects.exists(), **context)


@login_not_required
@require_POST
def logout(request: HttpRequest) -> HttpResponse:
    auth.logout(request)
    response = redirect("accounts:login")
    response["Clear-Site-Data"] = '"cache"'
    return response


@login_not_required
@never_cache
@form_methods
def setup(request: HttpRequest, token: str) -> HttpResponse:
    if not links.opens_setup(token):
        return render(request, "accounts/dead_link.html", {"is_setup": True}, status=404)
    form = SetupForm(**posted(request))

    def save(data: dict[str, Any]) -> str:
        account = {"name": data["person"], "email": data["email"], "password": data["password"]}
        _log_in(request, authority.use_setup_link(token, form.instance, **account))
        return "accounts:verwaltung"

    return form_page(
        request,
        form,
        save,
        title="Stoffpreis einrichten",
        button="Behörde einrichten",
        intro="Legen Sie Ihre Behörde und Ihr Konto an. "
        "Sie erhalten die Rolle Verwaltung und laden danach alle anderen ein.",
        success="Die Behörde ist eingerichtet.",
    )


@login_not_required
@never_cache
@form_methods
def set_password(request: HttpRequest, token: str) -> HttpResponse:
    person = links.owner(token)
    if not person:
        return render(request, "accounts/dead_link.html", status=404)
    return form_page(
        request,
        NewPasswordForm(**posted(request)),
        lambda data: _log_in(request, passwords.use_link(token, data["password"])),
        title="Passwort festlegen",
        button="Passwort festlegen",
        intro=f"Für das Konto von {person}. Sie melden sich künftig mit {person.email} und diesem Passwort an.",
        success="Ihr Passwort ist gespeichert.",
    )


@login_not_required
def forgot_password(request: HttpRequest) -> HttpResponse:
    return form_page(
        request,
        AddressForm(**posted(request)),
        lambda data: passwords.request_reset(data["email"]),
        title="Passwort vergessen",
        button="Link anfordern",
        cancel="accounts:login",
        intro="Sie erhalten per E-Mail einen Link, mit dem Sie ein neues Passwort festlegen.",
        success="Wenn es zu dieser Adresse ein Konto gibt, ist ein Link unterwegs. Kommt keine E-Mail an, "
        "kann der Betrieb dieser Installation Ihnen einen Link geben.",
    )
