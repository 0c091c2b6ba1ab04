from decimal import Decimal

import django.db.models.deletion
from django.db import migrations, models

import foundation.db.fields


class Migration(migrations.Migration):
    initial = True

    dependencies = [
        ("documents", "0001_initial"),
        ("mengen", "0002_initial"),
        ("vertrag", "0001_initial"),
    ]

    operations = [
        migrations.CreateModel(
            name="Sollblatt",
            fields=[
                (
                    "nachweis_ptr",
                    models.OneToOneField(
                        auto_created=True,
                        on_delete=django.db.models.deletion.CASCADE,
                        parent_link=True,
                        primary_key=True,
                        serialize=False,
                        to="mengen.nachweis",
                    ),
                ),
                ("monat", foundation.db.fields.MonthField(max_length=7, verbose_name="Monat der Leistung")),
                (
                    "dritter",
                    models.CharField(
                        blank=True,
                        help_text="Nur wenn ein Dritter diese Leistung bezahlt. Sie gehört dann auf ein eigenes Blatt.",
                        max_length=200,
                        verbose_name="Kostenträger (Dritter)",
                    ),
                ),
                (
                    "zeichnung",
                    models.CharField(
                        help_text="Plannummer, Titel und Index.", max_length=200, verbose_name="Zeichnung"
                    ),
                ),
                ("freigabe_am", models.DateField(verbose_name="Freigegeben am")),
                ("freigabe_durch", models.CharField(max_length=200, verbose_name="Freigegeben durch")),
                (
                    "kontrolliert",
                    models.BooleanField(
                        default=False,
                        verbose_name="Die Zeichnung ist die aktuelle, ihre Maße sind kontrolliert und mit der Ausführung verglichen",
                    ),
                ),
            ],
            options={
                "verbose_name": "Soll-Daten-Blatt",
            },
            bases=("mengen.nachweis", models.Model),
        ),
        migrations.CreateModel(
            name="Aufmassblatt",
            fields=[
                (
                    "nachweis_ptr",
                    models.OneToOneField(
                        auto_created=True,
                        on_delete=django.db.models.deletion.CASCADE,
                        parent_link=True,
                        primary_key=True,
                        serialize=False,
                        to="mengen.nachweis",
                    ),
                ),
                ("monat", foundation.db.fields.MonthField(max_length=7, verbose_name="Monat der Leistung")),
                (
                    "dritter",
                    models.CharField(
                        blank=True,
                        help_text="Nur wenn ein Dritter diese Leistung bezahlt. Sie gehört dann auf ein eigenes Blatt.",
                        max_length=200,
                        verbose_name="Kostenträger (Dritter)",
                    ),
                ),
                ("pauschal", models.BooleanField(default=False, editable=False)),
                ("aus_datei", models.BooleanField(default=False, editable=False)),
                (
                    "verfahren",
                    models.CharField(
                        choices=[
                            ("hand", "von Hand"),
                            ("geraet", "selbstregistrierendes Messgerät"),
                            ("gps", "GPS"),
                        ],
                        default="hand",
                        max_length=6,
                        verbose_name="Gemessen",
                    ),
                ),
                (
                    "geraet",
                    models.CharField(
                        blank=True,
                        help_text="Typ und Seriennummer.",
                        max_length=200,
                        verbose_name="Messgerät",
                    ),
                ),
                (
                    "genauigkeit",
                    models.CharField(
                        blank=True,
                        help_text="Bekannte Punkte und Abweichung, vor und nach der Messung.",
                        max_length=400,
                        verbose_name="Genauigkeitsprüfung",
                    ),
                ),
                (
                    "gelaende",
                    models.BooleanField(
                        default=False, verbose_name="Es ist eine Geländeaufnahme (Voraussetzung für GPS)"
                    ),
                ),
                (
                    "anschluss",
                    models.ForeignKey(
                        blank=True,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="fortsetzungen",
                        to="aufmass.aufmassblatt",
                    ),
                ),
            ],
            options={
                "verbose_name": "Aufmaßblatt",
            },
            bases=("mengen.nachweis", models.Model),
        ),
        migrations.CreateModel(
            name="Mengenberechnung",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("nummer", models.PositiveIntegerField(verbose_name="Nr.")),
                (
                    "status",
                    models.CharField(
                        choices=[
                            ("pruefung", "in Prüfung"),
                            ("wartet", "wartet auf das Aufmaßblatt"),
                            ("entwurf", "zu bestätigen"),
                            ("bestaetigt", "bestätigt"),
                            ("verworfen", "verworfen"),
                        ],
                        default="entwurf",
                        max_length=10,
                        verbose_name="Stand",
                    ),
                ),
                ("version", models.PositiveIntegerField(default=0)),
                ("grund", models.TextField(blank=True, verbose_name="Grund der Berichtigung")),
                (
                    "monat",
                    foundation.db.fields.MonthField(
                        max_length=7, null=True, verbose_name="Monat der Leistung"
                    ),
                ),
                ("ort", models.CharField(blank=True, max_length=200, verbose_name="Ort")),
                ("ausgabe", models.CharField(default="2009", max_length=4)),
                (
                    "bekannt",
                    models.TextField(default="{}", help_text="JSON: values of addresses in earlier files."),
                ),
                (
                    "blatt",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="berechnungen",
                        to="mengen.nachweis",
                    ),
                ),
                (
                    "datei",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="documents.document",
                    ),
                ),
                (
                    "ersetzt",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="ersatz",
                        to="aufmass.mengenberechnung",
                    ),
                ),
                (
                    "vertrag",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="berechnungen",
                        to="vertrag.vertrag",
                    ),
                ),
            ],
            options={
                "ordering": ["-nummer"],
            },
        ),
        migrations.CreateModel(
            name="Messung",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("nr", models.PositiveIntegerField()),
                ("text", models.TextField(blank=True)),
                (
                    "von",
                    models.DecimalField(
                        decimal_places=3, max_digits=15, null=True, verbose_name="Station von"
                    ),
                ),
                (
                    "bis",
                    models.DecimalField(
                        decimal_places=3, max_digits=15, null=True, verbose_name="Station bis"
                    ),
                ),
                (
                    "anzahl",
                    models.DecimalField(decimal_places=3, max_digits=15, null=True, verbose_name="Anzahl"),
                ),
                (
                    "laenge",
                    models.DecimalField(decimal_places=3, max_digits=15, null=True, verbose_name="Länge"),
                ),
                (
                    "breite",
                    models.DecimalField(decimal_places=3, max_digits=15, null=True, verbose_name="Breite"),
                ),
                (
                    "hoehe",
                    models.DecimalField(decimal_places=3, max_digits=15, null=True, verbose_name="Höhe"),
                ),
                ("ansatz", models.TextField(blank=True, verbose_name="Wert oder weitere Maße")),
                (
                    "ist",
                    models.DecimalField(decimal_places=3, max_digits=15, null=True, verbose_name="Ist-Menge"),
                ),
                (
                    "prozent",
                    models.DecimalField(
                        decimal_places=3, max_digits=15, null=True, verbose_name="Fortschritt in %"
                    ),
                ),
                (
                    "abschnitt",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="vertrag.abschnitt",
                    ),
                ),
                (
                    "blatt",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="messungen",
                        to="mengen.nachweis",
                    ),
                ),
                (
                    "ersetzt",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="ersatz",
                        to="aufmass.messung",
                    ),
                ),
                (
                    "position",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="messungen",
                        to="vertrag.position",
                    ),
                ),
            ],
            options={
                "ordering": ["blatt_id", "nr"],
            },
        ),
        migrations.CreateModel(
            name="Rechenzeile",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("nr", models.PositiveIntegerField()),
                ("adresse", models.CharField(blank=True, max_length=70)),
                (
                    "art",
                    models.CharField(
                        choices=[
                            ("normal", "Ansatz"),
                            ("text", "Text"),
                            ("helper", "Hilfswert"),
                            ("stored", "Ergebnis"),
                            ("subtotal", "Zwischensumme"),
                            ("position_sum", "Positionssumme"),
                            ("estimated", "Schätzmenge"),
                        ],
                        default="normal",
                        max_length=12,
                    ),
                ),
                ("gruppe", models.CharField(blank=True, max_length=1)),
                ("text", models.TextField(blank=True)),
                (
                    "faktor",
                    models.DecimalField(
                        decimal_places=6, default=Decimal("1"), max_digits=15, verbose_name="Faktor"
                    ),
                ),
                ("ansatz", models.TextField(blank=True)),
                (
                    "beansprucht",
                    models.DecimalField(
                        decimal_places=3, max_digits=15, null=True, verbose_name="Beansprucht"
                    ),
                ),
                ("unsicher", models.TextField(blank=True)),
                (
                    "entscheidung",
                    models.CharField(
                        blank=True,
                        choices=[
                            ("offen", "offen"),
                            ("anerkannt", "anerkannt"),
                            ("korrigiert", "korrigiert"),
                            ("abgelehnt", "abgelehnt"),
                            ("bekannt", "schon eingereicht"),
                        ],
                        max_length=10,
                    ),
                ),
                ("korrektur", models.TextField(blank=True)),
                ("grund", models.TextField(blank=True)),
                (
                    "ergebnis",
                    models.DecimalField(decimal_places=3, max_digits=15, null=True, verbose_name="Ergebnis"),
                ),
                (
                    "summe",
                    models.DecimalField(
                        decimal_places=3, max_digits=15, null=True, verbose_name="Zwischensumme"
                    ),
                ),
                (
                    "menge",
                    models.DecimalField(
                        decimal_places=3,
                        help_text="Empty where nothing is to post.",
                        max_digits=15,
                        null=True,
                        verbose_name="Menge",
                    ),
                ),
                (
                    "rest",
                    models.DecimalField(
                        decimal_places=12, default=Decimal("0"), max_digits=15, verbose_name="Rundungsrest"
                    ),
                ),
                ("hinweis", models.TextField(blank=True)),
                (
                    "fremd",
                    models.TextField(
                        blank=True, help_text="The numbers that its signed source does not hold."
                    ),
                ),
                (
                    "berechnung",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="zeilen",
                        to="aufmass.mengenberechnung",
                    ),
                ),
                (
                    "position",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="vertrag.position",
                    ),
                ),
                (
                    "quelle",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="rechenzeilen",
                        to="aufmass.messung",
                    ),
                ),
                (
                    "vorher",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="aufmass.rechenzeile",
                    ),
                ),
            ],
            options={
                "ordering": ["berechnung_id", "nr"],
            },
        ),
        migrations.CreateModel(
            name="Zuordnung",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                (
                    "messung",
                    models.OneToOneField(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="zuordnung",
                        to="aufmass.messung",
                    ),
                ),
                (
                    "position",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="+", to="vertrag.position"
                    ),
                ),
            ],
        ),
        migrations.AddConstraint(
            model_name="mengenberechnung",
            constraint=models.UniqueConstraint(fields=("vertrag", "nummer"), name="berechnung_nummer"),
        ),
        migrations.AddConstraint(
            model_name="mengenberechnung",
            constraint=models.UniqueConstraint(
                condition=models.Q(("status", "verworfen"), _negated=True),
                fields=("ersetzt",),
                name="berechnung_ersatz",
            ),
        ),
        migrations.AddConstraint(
            model_name="mengenberechnung",
            constraint=models.CheckConstraint(
                condition=models.Q(
                    ("status__in", ["pruefung", "wartet", "entwurf", "bestaetigt", "verworfen"])
                ),
                name="berechnung_status",
            ),
        ),
        migrations.AddConstraint(
            model_name="messung",
            constraint=models.UniqueConstraint(fields=("blatt", "nr"), name="messung_nr"),
        ),
        migrations.AddConstraint(
            model_name="rechenzeile",
            constraint=models.UniqueConstraint(fields=("berechnung", "nr"), name="rechenzeile_nr"),
        ),
    ]
