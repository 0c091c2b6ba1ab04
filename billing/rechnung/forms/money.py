from django import forms
from django.utils import timezone

from billing.rechnung.models import Abnahme, Abzug, Buergschaft, Freistellung, Mitteilung
from foundation import inputs
from foundation.workflow.forms import ReasonForm


class AbzugForm(inputs.ModelForm):
    class Meta(inputs.ModelForm.Meta):
        model = Abzug
        fields = ["art", "text", "betrag", "prozent"]
        help_texts = {
            "betrag": "Minderung und Umlage netto; Mängeleinbehalt und Vertragsstrafe gehen vom Bruttobetrag ab.",
            "prozent": "Nur für Umlagen: Anteil an der Nettosumme nach Nachlass, Minderungen und Gleitung.",
        }


class WithFile(inputs.ModelForm):
    file = inputs.FileField(label="Scan", required=False)


class BuergschaftForm(WithFile):
    class Meta(inputs.ModelForm.Meta):
        model = Buergschaft
        fields = ["art", "buerge", "betrag", "erhalten_am", "rueckgabe_ab"]


class AbnahmeForm(WithFile):
    class Meta(inputs.ModelForm.Meta):
        model = Abnahme
        fields = ["datum", "ust_prozent", "sicherheit_bis", "strafe_vorbehalten", "vorbehalte"]


class FreistellungForm(WithFile):
    class Meta(inputs.ModelForm.Meta):
        model = Freistellung
        fields = ["art", "nummer", "von", "bis"]


class VorbehaltForm(inputs.ModelForm):
    class Meta(inputs.ModelForm.Meta):
        model = Mitteilung
        fields = ["zugang", "vorbehalt_am", "begruendet_am"]


class DayForm(forms.Form):
    datum = inputs.DateField(label="Datum", initial=timezone.localdate)


class ReleaseForm(ReasonForm):
    betrag = inputs.NumberField(label="Freizugeben in €", decimal_places=2)

    field_order = ["betrag"]


class ZahlungForm(forms.Form):
    seen_open = inputs.NumberField(decimal_places=2, widget=forms.HiddenInput)
    datum = inputs.DateField(label="Gezahlt am")
    ueberweisung = inputs.NumberField(
        label="Überwiesen in €",
        decimal_places=2,
        help_text="Eine Rückzahlung des Auftragnehmers mit Minuszeichen.",
    )
    skonto = inputs.NumberField(label="Abgezogenes Skonto in €", decimal_places=2, required=False)
    bauabzugsteuer = inputs.NumberField(
        label="Einbehaltene Bauabzugsteuer in €", decimal_places=2, required=False
    )
    beleg = forms.CharField(label="Kassenzeichen oder Beleg", max_length=100, required=False)
    grund = forms.CharField(
        label="Grund einer Abweichung", max_length=4000, required=False, widget=forms.Textarea({"rows": 2})
    )

    columns = True
