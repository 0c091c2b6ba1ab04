import django.db.models.deletion
from django.db import migrations, models


class Migration(migrations.Migration):
    initial = True

    dependencies = [
        ("mengen", "0002_initial"),
        ("vertrag", "0001_initial"),
    ]

    operations = [
        migrations.CreateModel(
            name="Wiegeschein",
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
                (
                    "belegart",
                    models.CharField(
                        choices=[
                            ("wiegeschein", "Wiegeschein"),
                            ("lieferschein", "Lieferschein oder Frachtbrief"),
                            ("aufhebung", "Aufhebung des Scheins"),
                        ],
                        default="wiegeschein",
                        max_length=12,
                        verbose_name="Beleg",
                    ),
                ),
                ("scheinnummer", models.CharField(max_length=40, verbose_name="Eingedruckte Nummer")),
                ("uhrzeit", models.TimeField(blank=True, null=True, verbose_name="Uhrzeit")),
                ("lieferwerk", models.CharField(max_length=200, verbose_name="Lieferwerk")),
                ("baustelle", models.CharField(max_length=200, verbose_name="Baustelle")),
                ("waegegut", models.CharField(max_length=200, verbose_name="Wägegut")),
                ("fahrzeug", models.CharField(blank=True, max_length=40, verbose_name="Fahrzeug")),
                (
                    "waage",
                    models.CharField(
                        choices=[
                            ("fahrzeug", "Fahrzeugwaage"),
                            ("schaufellader", "Schaufellader-Waage"),
                            ("foerderband", "Förderband-Waage"),
                        ],
                        default="fahrzeug",
                        max_length=14,
                        verbose_name="Waage",
                    ),
                ),
                (
                    "brutto",
                    models.DecimalField(
                        blank=True, decimal_places=3, max_digits=15, null=True, verbose_name="Brutto"
                    ),
                ),
                (
                    "tara",
                    models.DecimalField(
                        blank=True, decimal_places=3, max_digits=15, null=True, verbose_name="Tara"
                    ),
                ),
                ("netto", models.DecimalField(decimal_places=3, max_digits=15, verbose_name="Netto")),
                ("schaufeln", models.PositiveIntegerField(blank=True, null=True, verbose_name="Schaufeln")),
                (
                    "geeicht",
                    models.BooleanField(
                        default=False, verbose_name="Eicherklärung und Unterschrift des Bedienpersonals"
                    ),
                ),
                (
                    "zulaessige_gesamtmasse",
                    models.DecimalField(
                        blank=True,
                        decimal_places=3,
                        max_digits=15,
                        null=True,
                        verbose_name="Zulässige Gesamtmasse",
                    ),
                ),
                ("kontrollwaegung", models.BooleanField(default=False, verbose_name="Kontrollwägung")),
                (
                    "abfallschluessel",
                    models.CharField(blank=True, max_length=10, verbose_name="Abfallschlüssel"),
                ),
                (
                    "umrechnung",
                    models.DecimalField(
                        blank=True,
                        decimal_places=6,
                        max_digits=15,
                        null=True,
                        verbose_name="Tonnen je Einheit der OZ",
                    ),
                ),
                (
                    "umrechnung_grund",
                    models.CharField(blank=True, max_length=200, verbose_name="Grundlage der Umrechnung"),
                ),
                ("einheit", models.CharField(editable=False, max_length=20, verbose_name="Einheit")),
                (
                    "menge",
                    models.DecimalField(
                        decimal_places=3, editable=False, max_digits=15, verbose_name="Menge"
                    ),
                ),
                ("nummer_key", models.CharField(db_index=True, editable=False, max_length=400)),
                ("fahrzeug_key", models.CharField(db_index=True, editable=False, max_length=400)),
                (
                    "position",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="wiegescheine",
                        to="vertrag.position",
                    ),
                ),
            ],
            options={
                "verbose_name": "Wiegeschein",
                "constraints": [
                    models.CheckConstraint(condition=models.Q(("netto__gt", 0)), name="wiegeschein_netto"),
                    models.CheckConstraint(
                        condition=models.Q(("belegart__in", ["wiegeschein", "lieferschein", "aufhebung"])),
                        name="wiegeschein_belegart",
                    ),
                    models.CheckConstraint(
                        condition=models.Q(("waage__in", ["fahrzeug", "schaufellader", "foerderband"])),
                        name="wiegeschein_waage",
                    ),
                ],
            },
            bases=("mengen.nachweis",),
        ),
    ]
