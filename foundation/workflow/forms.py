from typing import Any

from django import forms
from django.http import HttpRequest

from foundation.accounts import identity
from foundation.errors import Refusal


class SeenForm(forms.Form):
    """Carries the hash of what is shown, which the service compares with what is there."""

    seen = forms.CharField(widget=forms.HiddenInput)

    def __init__(self, request: HttpRequest, content_hash: str, **options: Any) -> None:
        if request.method == "POST":
            options |= {"data": request.POST.copy(), "files": request.FILES}
        super().__init__(initial={**options.pop("initial", {}), "seen": content_hash}, **options)

    def full_clean(self) -> None:
        super().full_clean()
        if self.is_bound:
            # A page that is shown again shows the current content, so it carries the current hash.
            self.data["seen"] = self.initial["seen"]  # type: ignore[index]


class SignForm(SeenForm):
    """Stands below what is signed, and asks for the password again."""

    secret = forms.CharField(
        label="Ihr Passwort oder Einmalcode",
        strip=False,
        widget=forms.PasswordInput({"autocomplete": "current-password"}),
        help_text="Gespeichert werden Ihr Name, Ihre Rolle, die Zeit und eine Prüfsumme des Inhalts. "
        "Das ist keine qualifizierte elektronische Signatur.",
    )

    def __init__(self, request: HttpRequest, content_hash: str, **options: Any) -> None:
        super().__init__(request, content_hash, **options)
        self.request = request
        self.order_fields([name for name in self.fields if name != "secret"])

    def clean_secret(self) -> str:
        try:
            identity.confirm(self.request, self.cleaned_data["secret"])
        except Refusal as refusal:
            raise forms.ValidationError(str(refusal)) from None
        return ""


class ReasonForm(forms.Form):
    reason = forms.CharField(label="Grund", max_length=4000, widget=forms.Textarea({"rows": 4}))
