import django.db.models.deletion
import django.utils.timezone
from django.conf import settings
from django.db import migrations, models

import billing.preise.models
import foundation.db.fields


class Migration(migrations.Migration):
    initial = True

    dependencies = [
        ("accounts", "0001_initial"),
        ("documents", "0001_initial"),
        migrations.swappable_dependency(settings.AUTH_USER_MODEL),
    ]

    operations = [
        migrations.CreateModel(
            name="Reihe",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                (
                    "art",
                    models.CharField(
                        choices=[("index", "Preisindex"), ("bunker", "Bunkerpreis"), ("kurs", "Wechselkurs")],
                        default="index",
                        max_length=6,
                        verbose_name="Art",
                    ),
                ),
                ("code", models.CharField(blank=True, max_length=60, verbose_name="Nummer")),
                ("bezeichnung", models.CharField(max_length=200, verbose_name="Bezeichnung")),
                ("basis", models.CharField(max_length=40, verbose_name="Basis")),
                ("statistik", models.CharField(blank=True, max_length=200, verbose_name="Statistik")),
                ("name", models.CharField(editable=False, max_length=320)),
                (
                    "behoerde",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="reihen",
                        to="accounts.behoerde",
                    ),
                ),
            ],
            options={
                "ordering": ["name"],
            },
        ),
        migrations.CreateModel(
            name="Abruf",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("zeit", models.DateTimeField()),
                ("erfolgreich", models.BooleanField()),
                ("ergebnis", models.TextField()),
                (
                    "reihe",
                    models.OneToOneField(
                        on_delete=django.db.models.deletion.PROTECT, related_name="abruf", to="preise.reihe"
                    ),
                ),
            ],
        ),
        migrations.CreateModel(
            name="Wert",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("monat", foundation.db.fields.MonthField(max_length=7, verbose_name="Monat")),
                ("version", models.PositiveIntegerField(default=1, verbose_name="Fassung")),
                ("wert", billing.preise.models.ExactField(verbose_name="Wert")),
                ("kennzeichen", models.CharField(blank=True, max_length=3, verbose_name="Kennzeichen")),
                ("quelle", models.CharField(max_length=200, verbose_name="Quelle")),
                ("grund", models.CharField(blank=True, max_length=400, verbose_name="Grund der Änderung")),
                (
                    "erfasst_am",
                    models.DateTimeField(default=django.utils.timezone.now, verbose_name="erfasst am"),
                ),
                (
                    "document",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="documents.document",
                    ),
                ),
                (
                    "erfasst_von",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
                (
                    "reihe",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="werte", to="preise.reihe"
                    ),
                ),
            ],
            options={
                "ordering": ["monat", "version"],
            },
        ),
        migrations.AddConstraint(
            model_name="reihe",
            constraint=models.UniqueConstraint(fields=("behoerde", "name"), name="reihe_name"),
        ),
        migrations.AddConstraint(
            model_name="reihe",
            constraint=models.CheckConstraint(
                condition=models.Q(("art__in", ["index", "bunker", "kurs"])), name="reihe_art"
            ),
        ),
        migrations.AddConstraint(
            model_name="wert",
            constraint=models.UniqueConstraint(fields=("reihe", "monat", "version"), name="wert_version"),
        ),
    ]
