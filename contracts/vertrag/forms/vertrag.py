from typing import Any

from django import forms

from contracts.vertrag import references
from contracts.vertrag.models import Vertrag
from contracts.vertrag.services.vertrag import FACTS, SIGNED_WITH_RECORDS, TERMS
from foundation import inputs
from foundation.accounts.models import Firma, User
from foundation.accounts.roles import CONTRACT_ROLES, Role

DUTIES = {
    Role.BAUUEBERWACHUNG: "Unterzeichnet Nachweise, nimmt Monatsmeldungen an, bescheinigt „fachtechnisch richtig“.",
    Role.RECHNUNGSPRUEFUNG: "Prüft Rechnungen, bescheinigt „sachlich und rechnerisch richtig“, erfasst Zahlungen.",
    Role.ANORDNUNG: "Ordnet die Zahlung an. Das darf nicht, wer auf derselben Rechnung etwas bescheinigt hat.",
    Role.AUFTRAGNEHMER: "Reicht Nachweise, Meldungen und Rechnungen ein. Bleibt leer, wenn die Firma auf Papier arbeitet.",
}


def reason_field(*, required: bool = True) -> forms.Field:
    return forms.CharField(
        label="Grund der Änderung",
        max_length=4000,
        required=required,
        widget=forms.Textarea({"rows": 2}),
        help_text="Steht mit den alten und den neuen Werten im Journal. Angeordnete Rechnungen bleiben, wie sie sind.",
    )


class VertragForm(inputs.ModelForm):
    columns = True
    headings = {
        "nachlass_prozent": "Nachlass",
        "ust_prozent": "Steuer und Zahlung",
        "einbehalt_prozent": "Sicherheiten",
        "reason": "Änderung",
    }
    version = inputs.version_field()

    class Meta(inputs.ModelForm.Meta):
        model = Vertrag
        fields = FACTS + TERMS
        labels = {
            "zahlungsfrist_schluss": "Schlusszahlung in Tagen",
            "sicherheit_prozent": "Vertragserfüllung in %",
            "maengelsicherheit_prozent": "Mängelansprüche in %",
        }
        help_texts = {
            "nachlass_prozent": "Preisnachlass ohne Bedingung laut Angebot.",
            "skonto_prozent": "Abzug bei Zahlung innerhalb der Skontofrist.",
            "zahlungsfrist_schluss": "30 Tage; bis zu 60, wenn vereinbart (§ 16 Abs. 3 VOB/B).",
        }

    def __init__(self, user: User, **options: Any) -> None:
        super().__init__(**options)
        firma: Any = self.fields["firma"]
        firma.queryset, firma.empty_label = Firma.objects.visible_to(user), "Bitte wählen"
        if not self.instance.pk:
            del self.fields["version"]
            self.initial["land"] = user.behoerde.land
            return
        self.initial["version"] = self.instance.version
        if references.has_begun(self.instance):
            self.fields["reason"] = reason_field(required=False)
            for name in SIGNED_WITH_RECORDS:
                self.fields[name].disabled = True
                self.fields[name].help_text = "Steht schon auf Nachweisen oder Rechnungen."


class MembersForm(forms.Form):
    def __init__(self, vertrag: Vertrag, **options: Any) -> None:
        super().__init__(**options)
        for role in CONTRACT_ROLES:
            people = vertrag.candidates(role).exclude(pk__in=vertrag.people(role))
            field = forms.ModelChoiceField(
                people,
                label=role.label,
                required=False,
                empty_label="niemanden hinzufügen",
                help_text=DUTIES[role],
            )
            self.fields[role.value] = field
