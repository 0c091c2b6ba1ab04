import django.db.models.deletion
import django.utils.timezone
from django.db import migrations, models

import foundation.db.fields


class Migration(migrations.Migration):
    initial = True

    dependencies = [
        ("documents", "0001_initial"),
    ]

    operations = [
        migrations.CreateModel(
            name="Buchung",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("datum", models.DateField(verbose_name="Leistung vom")),
                ("monat", foundation.db.fields.MonthField(max_length=7, verbose_name="Monat")),
                ("menge", models.DecimalField(decimal_places=3, max_digits=15, verbose_name="Menge")),
                ("zeile", models.CharField(blank=True, max_length=40)),
                ("text", models.TextField(blank=True, verbose_name="Text")),
                (
                    "dritter",
                    models.CharField(blank=True, max_length=200, verbose_name="Kostenträger (Dritter)"),
                ),
                (
                    "gebucht_am",
                    models.DateTimeField(default=django.utils.timezone.now, verbose_name="gebucht am"),
                ),
            ],
            options={
                "ordering": ["pk"],
            },
        ),
        migrations.CreateModel(
            name="Nachweis",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("art", models.CharField(editable=False, max_length=30)),
                ("nummer", models.PositiveIntegerField(editable=False, verbose_name="Nr.")),
                (
                    "status",
                    models.CharField(
                        choices=[
                            ("entwurf", "Entwurf"),
                            ("wartet_ag", "wartet auf Bauüberwachung"),
                            ("wartet_an", "wartet auf Auftragnehmer"),
                            ("unterzeichnet", "unterzeichnet"),
                            ("verworfen", "verworfen"),
                        ],
                        default="entwurf",
                        editable=False,
                        max_length=14,
                        verbose_name="Stand",
                    ),
                ),
                (
                    "partei",
                    models.CharField(
                        choices=[("ag", "Auftraggeber"), ("an", "Auftragnehmer")],
                        editable=False,
                        max_length=2,
                        verbose_name="erfasst von",
                    ),
                ),
                ("durchgang", models.PositiveSmallIntegerField(default=1, editable=False)),
                ("version", models.PositiveIntegerField(default=0, editable=False)),
                ("datum", models.DateField(verbose_name="Datum")),
                ("ort", models.CharField(blank=True, max_length=200, verbose_name="Ort")),
                ("bemerkung", models.TextField(blank=True, max_length=4000, verbose_name="Bemerkung")),
                ("eingang", models.DateField(editable=False, null=True, verbose_name="Eingang")),
            ],
            options={
                "ordering": ["-pk"],
            },
        ),
        migrations.CreateModel(
            name="Anlage",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("titel", models.CharField(max_length=200, verbose_name="Bezeichnung")),
                (
                    "document",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="+", to="documents.document"
                    ),
                ),
            ],
            options={
                "ordering": ["pk"],
            },
        ),
    ]
