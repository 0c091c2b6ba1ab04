from typing import Any, cast

from django import forms

from billing.gleitung.models import Eintrag, Klausel
from billing.gleitung.services import klausel as services
from billing.preise.models import Reihe
from contracts.vertrag.models import Vertrag
from contracts.vertrag.oz_field import PositionField, Positions
from foundation import inputs
from foundation.workflow.forms import ReasonForm, SeenForm


def _offer(field: forms.Field, vertrag: Vertrag, art: str) -> None:
    cast(forms.ModelChoiceField, field).queryset = Reihe.objects.filter(behoerde=vertrag.behoerde_id, art=art)


class _AgreementForm(inputs.ModelForm):
    """Its cleaned data are the arguments of the service."""

    columns = True
    version = inputs.version_field()
    reason = forms.CharField(
        label="Grund der Änderung",
        max_length=4000,
        widget=forms.Textarea({"rows": 2}),
        help_text="Es sind schon Mengen angenommen. Angeordnete Rechnungen bleiben, wie sie sind; "
        "die nächste rechnet alles neu.",
    )

    def __init__(self, vertrag: Vertrag, row: Klausel | Eintrag | None, **binding: Any) -> None:
        super().__init__(**binding)
        if row:
            self.initial = {name: getattr(row, name) for name in self.fields if name != "reason"}
        else:
            self.initial["version"] = 0
        if not services.needs_reason(vertrag):
            del self.fields["reason"]

    def _post_clean(self) -> None:
        """The service checks the fields against each other."""


class TermsForm(_AgreementForm):
    headings = {"bagatell_prozent": "Bagatelle, Selbstbeteiligung und Rundung"}

    class Meta(inputs.ModelForm.Meta):
        model = Klausel
        fields = ["art", "versand", "eroeffnung", "angebotsfrist", "hafen", "kursreihe", "ebv"]
        fields += ["ebv_im_monatspreis", "bagatell_prozent", "selbstbeteiligung_prozent", "nachkommastellen"]
        fields += ["bagatelle_nach_nachlass", "selbstbehalt_basis"]
        widgets = {"art": forms.RadioSelect, "selbstbehalt_basis": forms.RadioSelect}
        help_texts = {
            "versand": "Für diesen Monat gilt der Basiswert 1, bei 376-B der Marktpreis für Diesel.",
            "eroeffnung": "Mit diesem Monat wird jeder spätere verglichen.",
            "angebotsfrist": "Nur, wenn sie in einem früheren Monat endete. Er gilt dann für MGO und IFO.",
            "hafen": "Gilt für den ganzen Vertrag. Wählen Sie im Verzeichnis die Bunkerpreise dieses Hafens.",
            "kursreihe": "Die Monatsmittel der EZB in $ je €.",
            "ebv": "Erdölbevorratungsbeitrag laut Vertrag; nötig für MGO und IFO.",
            "ebv_im_monatspreis": "Nr. 3.3 des Formblatts lässt das offen. Ohne Haken gilt er nur im Basiswert.",
            "bagatell_prozent": "Von der Summe der OZ im Verzeichnis. Bis dahin wird nichts erstattet.",
            "selbstbeteiligung_prozent": "Dieser Anteil wird weder erstattet noch abgezogen.",
            "nachkommastellen": "Auf so viele Stellen wird jeder Basiswert gerundet.",
            "selbstbehalt_basis": "Manche Kommunen vereinbaren den kalkulierten Stoffpreis. "
            "Dann gilt keine Bagatellgrenze, und jede Abrechnung nennt die Abweichung.",
        }

    def __init__(self, vertrag: Vertrag, klausel: Klausel | None, **binding: Any) -> None:
        super().__init__(vertrag, klausel, **binding)
        _offer(self.fields["kursreihe"], vertrag, Reihe.Art.KURS)


class EintragForm(_AgreementForm):
    position = PositionField(help_text="OZ oder Text der Position, auch aus einem Nachtrag.")

    class Meta(inputs.ModelForm.Meta):
        model = Eintrag
        fields = ["position", "stoff", "einheit", "faktor", "reihe", "zeitpunkt", "limit", "treibstoff"]
        fields += services.PRICES
        help_texts = {
            "stoff": "Zum Beispiel Betonstahl. Eine OZ kann mehrere Stoffe haben.",
            "einheit": "Alle Preise gelten je Einheit des Stoffs.",
            "faktor": "Stoff je Einheit der Position, etwa 0,24 t je m². "
            "Bei einer Pauschale: die vereinbarte Stoffmenge.",
            "zeitpunkt": "Der Monat dieses Vorgangs bestimmt den Preis.",
            "limit": "In der Einheit des Stoffs. Mehr als die abgerechnete Menge zählt ohnehin nicht.",
            "basiswert_1": "Der Preis beim Versand der Vergabeunterlagen, netto.",
            "basiswert_2": "Meist leer, denn er wird berechnet. Ein eingetragener Wert geht vor.",
            "marktpreis": "Netto beim Versand: je t, oder je m³ zusammen mit der Dichte.",
            "dichte": "Nur, wenn der Marktpreis je m³ gilt.",
            "kalkulierter_preis": "Aus der Kalkulation des Auftragnehmers; daraus folgt der Selbstbehalt.",
        }

    def __init__(self, klausel: Klausel, entry: Eintrag | None, **binding: Any) -> None:
        super().__init__(klausel.vertrag, entry, **binding)
        fields = self.fields
        cast(PositionField, fields["position"]).use(Positions(klausel.vertrag))
        _offer(fields["reihe"], klausel.vertrag, services.reihen_art(klausel))
        for name in set(services.PRICES) - set(klausel.price_fields(Eintrag.Treibstoff.DIESEL)):
            del fields[name]
        if klausel.dredging:
            del fields["einheit"]
            fields["treibstoff"].required = True
            fields["stoff"].help_text = "Zum Beispiel MGO. Eine OZ kann mehrere Treibstoffe haben."
            fields["faktor"].help_text = "Verbrauch in t je Einheit der Position, etwa 0,42 t je Stunde."
            fields["reihe"].help_text = "Die Bunkerpreise des Bezugsorts. Diesel folgt der Reihe für MGO."
            fields["basiswert_2"].label = "Basiswert laut Auftragsschreiben in €/t"
            fields["zeitpunkt"].initial = Eintrag.Zeitpunkt.VERWENDUNG
        else:
            del fields["treibstoff"]
        if klausel.art == Klausel.Art.FORMBLATT_225A:
            price = fields["basiswert_2"]
            price.label, price.required = "Stoffpreis des Bieters in €", True
            price.help_text = "Netto, aus dem Angebot. Er ist der Basiswert 2."
        if klausel.municipal:
            fields["kalkulierter_preis"].required = True
        for name in services.fixed_fields(entry) & fields.keys() if entry else ():
            fields[name].disabled = True
            fields[name].help_text = "Darauf beruhen schon gemeldete Mengen."
        if entry:
            self.initial["position"] = entry.position.oz
        self.headings = {next(name for name in fields if name in ("treibstoff", *services.PRICES)): "Preis"}


class GapForm(ReasonForm):
    stoffmenge = inputs.NumberField(
        label="Stoffmenge ohne Meldung",
        min_value=0,
        help_text="In der Einheit des Stoffs. Ist die Lücke größer, wartet die Schlussrechnung weiter.",
    )
    field_order = ["stoffmenge"]


class SuccessorForm(forms.Form):
    reihe = forms.ModelChoiceField(Reihe.objects.none(), label="Nachfolgereihe", empty_label=inputs.CHOOSE)
    verkettung = inputs.MonthField(
        label="Verkettungsmonat",
        required=False,
        help_text="Nur, wenn die neue Reihe nicht bis zur Eröffnung zurückreicht. "
        "Leer: der letzte Monat, den beide Reihen haben.",
    )
    alle = forms.BooleanField(
        label="Alle Einträge dieses Vertrags mit derselben Reihe umstellen", required=False, initial=True
    )

    def __init__(self, klausel: Klausel, data: Any) -> None:
        super().__init__(data)
        _offer(self.fields["reihe"], klausel.vertrag, services.reihen_art(klausel))


class MoveForm(SeenForm, ReasonForm):
    """The reason, with the hash of the effect that was shown."""


class ForecastForm(forms.Form):
    change_percent = inputs.NumberField(
        label="Preisänderung in %",
        decimal_places=2,
        max_value=1000,
        help_text="Gegenüber dem letzten bekannten Monatswert; bei fallenden Preisen mit Minus.",
    )
