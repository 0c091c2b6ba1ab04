from typing import Any

from django import forms
from django.contrib.auth.forms import AuthenticationForm
from django.http import HttpRequest

from foundation import inputs
from foundation.accounts import identity
from foundation.accounts.models import Behoerde, Firma, Installation, User
from foundation.errors import Refusal
from foundation.web.pages import posted


def _password(label: str, autocomplete: str, **options: Any) -> forms.CharField:
    widget = forms.PasswordInput({"autocomplete": autocomplete})
    return forms.CharField(label=label, strip=False, max_length=1000, widget=widget, **options)


def _email(label: str = "E-Mail-Adresse", **options: Any) -> forms.EmailField:
    return forms.EmailField(label=label, max_length=254, **options)


def _code(help_text: str) -> forms.CharField:
    widget = forms.TextInput({"autocomplete": "one-time-code", "class": "short"})
    return forms.CharField(label="Einmalcode", max_length=40, help_text=help_text, widget=widget)


class LoginForm(AuthenticationForm):
    error_messages = {
        **AuthenticationForm.error_messages,
        "invalid_login": "E-Mail-Adresse oder Passwort stimmt nicht, oder das Konto ist deaktiviert.",
    }


class AddressForm(forms.Form):
    email = _email()


class NewPasswordForm(forms.Form):
    password = _password(
        "Neues Passwort",
        "new-password",
        help_text="Mindestens 12 Zeichen. Gut sind mehrere Wörter, die nicht zusammengehören.",
    )
    repeated = _password("Passwort wiederholen", "new-password")

    def clean_repeated(self) -> str:
        if self.cleaned_data["repeated"] != self.cleaned_data.get("password", self.cleaned_data["repeated"]):
            raise forms.ValidationError("Die beiden Passwörter sind verschieden.")
        return ""


class ConfirmedForm(forms.Form):
    """For a step that an unattended browser must not be enough for."""

    current = _password("Ihr aktuelles Passwort", "current-password")

    def __init__(self, request: HttpRequest, **options: Any) -> None:
        super().__init__(**posted(request), **options)
        self.request = request

    def clean_current(self) -> str:
        try:
            identity.confirm_password(self.request, self.cleaned_data["current"])
        except Refusal as refusal:
            raise forms.ValidationError(str(refusal)) from None
        return ""


class ChangePasswordForm(ConfirmedForm, NewPasswordForm):
    field_order = ["current"]


class ChangeEmailForm(ConfirmedForm):
    email = _email(
        "Neue E-Mail-Adresse",
        help_text="Mit ihr melden Sie sich von nun an an. Bitte prüfen Sie die Schreibweise.",
    )
    field_order = ["email"]


class CodeForm(forms.Form):
    code = _code("Die sechs Ziffern aus Ihrer Authenticator-App oder einer Ihrer Wiederherstellungscodes.")
    code.widget.attrs["autofocus"] = True


class SecondFactorForm(ConfirmedForm):
    code = _code("Die sechs Ziffern, die die App jetzt anzeigt.")


class SealUploadForm(ConfirmedForm):
    file = inputs.FileField(label="PKCS#12-Datei", help_text="Endung .p12 oder .pfx, mit privatem Schlüssel.")
    passphrase = _password("Passwort der Datei", "off", required=False)
    field_order = ["file", "passphrase"]


class BehoerdeForm(inputs.ModelForm):
    headings = {"name": "Briefkopf", "requires_second_factor": "Anmeldung"}

    class Meta(inputs.ModelForm.Meta):
        model = Behoerde
        fields = ["name", "anschrift", "kontakt", "land", "requires_second_factor"]
        labels = {"name": "Name der Behörde"}
        help_texts = {"land": "Vorgabe für neue Verträge. Das Land bestimmt die Feiertage in den Fristen."}


class SetupForm(NewPasswordForm, BehoerdeForm):
    person = forms.CharField(label="Ihr Name", max_length=200)
    email = _email("Ihre E-Mail-Adresse", help_text="Mit ihr melden Sie sich an.")
    field_order = ["name", "anschrift", "kontakt", "land", "person", "email"]
    headings = {"name": "Behörde", "person": "Ihr Konto"}

    class Meta(BehoerdeForm.Meta):
        fields = ["name", "anschrift", "kontakt", "land"]


class FirmaForm(inputs.ModelForm):
    class Meta(inputs.ModelForm.Meta):
        model = Firma
        fields = ["name", "anschrift", "steuernummer"]


class UserForm(forms.Form):
    name = forms.CharField(label="Name", max_length=200, help_text="So steht er unter jeder Unterschrift.")
    email = _email()
    firma = forms.ModelChoiceField(
        Firma.objects.none(), label="Arbeitet für", required=False, empty_label="die Behörde"
    )
    is_verwaltung = forms.BooleanField(
        label="Verwaltung",
        required=False,
        help_text="Legt Verträge, Firmen und Benutzer an und vergibt Rollen.",
    )
    is_revision = forms.BooleanField(
        label="Revision", required=False, help_text="Liest alle Verträge der Behörde und kann nichts ändern."
    )
    headings = {"is_verwaltung": "Rollen für die ganze Behörde"}

    def __init__(self, user: User, person: User | None = None, **options: Any) -> None:
        super().__init__(**options)
        self.fields["firma"].queryset = Firma.objects.visible_to(user)  # type: ignore[attr-defined]
        if person:
            self.initial = {name: getattr(person, name) for name in self.fields}
        if person and person.has_usable_password():
            self.fields["email"].disabled = True
            self.fields[
                "email"
            ].help_text = "Nur die Person selbst kann sie ändern, damit niemand ihr Konto übernimmt."


class NoticesForm(inputs.ModelForm):
    class Meta(inputs.ModelForm.Meta):
        model = Installation
        fields = ["impressum", "datenschutz", "barrierefreiheit"]
        widgets = dict.fromkeys(fields, forms.Textarea({"rows": 10}))
        help_texts = {
            "impressum": "Wer die Anwendung anbietet: Name, Anschrift, Vertretung, Kontakt und Aufsicht.",
            "datenschutz": "Die Angaben nach Art. 13 DSGVO: Verantwortliche, Datenschutzbeauftragte, Zweck, "
            "Rechtsgrundlage, Speicherdauer und Rechte der Betroffenen.",
            "barrierefreiheit": "Stand der Vereinbarkeit, bekannte Barrieren, Kontakt für Hinweise und die "
            "zuständige Schlichtungs- oder Durchsetzungsstelle.",
        }
