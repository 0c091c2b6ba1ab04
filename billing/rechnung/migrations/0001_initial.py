from decimal import Decimal

import django.core.validators
import django.db.models.deletion
import django.utils.timezone
from django.conf import settings
from django.db import migrations, models


class Migration(migrations.Migration):
    initial = True

    dependencies = [
        ("accounts", "0001_initial"),
        ("documents", "0001_initial"),
        ("vertrag", "0001_initial"),
        migrations.swappable_dependency(settings.AUTH_USER_MODEL),
    ]

    operations = [
        migrations.CreateModel(
            name="Stand",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("content_hash", models.CharField(max_length=64)),
                ("daten", models.TextField()),
            ],
        ),
        migrations.CreateModel(
            name="Abnahme",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("datum", models.DateField(verbose_name="Abnahme am")),
                (
                    "ust_prozent",
                    models.DecimalField(
                        decimal_places=3,
                        help_text="Dieser Satz gilt in der Schlussrechnung für die ganze Leistung.",
                        max_digits=15,
                        validators=[
                            django.core.validators.MinValueValidator(0),
                            django.core.validators.MaxValueValidator(30),
                        ],
                        verbose_name="Umsatzsteuer am Tag der Abnahme in %",
                    ),
                ),
                (
                    "sicherheit_bis",
                    models.DateField(
                        blank=True,
                        help_text="Leer: zwei Jahre nach der Abnahme (§ 17 Abs. 8 Nr. 2 VOB/B).",
                        null=True,
                        verbose_name="Sicherheit für Mängelansprüche freizugeben am",
                    ),
                ),
                (
                    "strafe_vorbehalten",
                    models.BooleanField(
                        default=False, verbose_name="Die Vertragsstrafe wurde vorbehalten (§ 11 Abs. 4 VOB/B)"
                    ),
                ),
                (
                    "vorbehalte",
                    models.TextField(blank=True, max_length=4000, verbose_name="Mängel und Vorbehalte"),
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
                    "vertrag",
                    models.OneToOneField(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="abnahme",
                        to="vertrag.vertrag",
                    ),
                ),
            ],
            options={
                "abstract": False,
            },
        ),
        migrations.CreateModel(
            name="Buergschaft",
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
                        choices=[("erfuellung", "Vertragserfüllung"), ("maengel", "Mängelansprüche")],
                        max_length=12,
                        verbose_name="Bürgschaft für",
                    ),
                ),
                ("buerge", models.CharField(max_length=200, verbose_name="Bürge und Urkundennummer")),
                (
                    "betrag",
                    models.DecimalField(
                        decimal_places=2,
                        max_digits=15,
                        validators=[
                            django.core.validators.MinValueValidator(
                                Decimal("0.01"), "Bitte einen Wert über null angeben."
                            )
                        ],
                        verbose_name="Betrag in €",
                    ),
                ),
                ("erhalten_am", models.DateField(verbose_name="Erhalten am")),
                ("rueckgabe_ab", models.DateField(blank=True, null=True, verbose_name="Zurückzugeben ab")),
                ("zurueckgegeben_am", models.DateField(null=True, verbose_name="Zurückgegeben am")),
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
                    "vertrag",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="buergschaften",
                        to="vertrag.vertrag",
                    ),
                ),
            ],
            options={
                "ordering": ["pk"],
            },
        ),
        migrations.CreateModel(
            name="Freistellung",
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
                        choices=[
                            ("bescheinigung", "Freistellungsbescheinigung (§ 48b EStG)"),
                            ("bagatelle", "Voraussichtlich höchstens 5.000 € im Kalenderjahr"),
                        ],
                        default="bescheinigung",
                        max_length=14,
                        verbose_name="Grund",
                    ),
                ),
                (
                    "nummer",
                    models.CharField(
                        blank=True, max_length=200, verbose_name="Finanzamt und Sicherheitsnummer"
                    ),
                ),
                ("von", models.DateField(verbose_name="Gültig ab")),
                ("bis", models.DateField(verbose_name="Gültig bis")),
                ("widerrufen_ab", models.DateField(null=True, verbose_name="Widerrufen ab")),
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
                    "firma",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="freistellungen",
                        to="accounts.firma",
                    ),
                ),
            ],
            options={
                "ordering": ["von"],
            },
        ),
        migrations.CreateModel(
            name="Rechnung",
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
                        choices=[
                            ("abschlag", "Abschlagsrechnung"),
                            ("schluss", "Schlussrechnung"),
                            ("teilschluss", "Teilschlussrechnung"),
                            ("beleg", "Sonstiger Beleg"),
                            ("freigabe", "Freigabe eines Einbehalts"),
                            ("storno", "Stornierung"),
                        ],
                        default="abschlag",
                        max_length=12,
                        verbose_name="Art",
                    ),
                ),
                ("nummer", models.CharField(max_length=60, verbose_name="Rechnungsnummer")),
                ("datum", models.DateField(verbose_name="Rechnungsdatum")),
                ("stichtag", models.DateField(null=True, verbose_name="Leistungsstand bis")),
                (
                    "gleitung_gefordert",
                    models.DecimalField(
                        blank=True,
                        decimal_places=2,
                        max_digits=15,
                        null=True,
                        verbose_name="Geforderte Gleitung netto in €",
                    ),
                ),
                (
                    "betrag_gefordert",
                    models.DecimalField(
                        blank=True,
                        decimal_places=2,
                        max_digits=15,
                        null=True,
                        verbose_name="Geforderter Zahlbetrag in €",
                    ),
                ),
                ("bemerkung", models.TextField(blank=True, max_length=4000, verbose_name="Bemerkung")),
                ("vom_auftragnehmer", models.BooleanField(default=False)),
                ("befunde", models.JSONField(default=list)),
                ("freigabe_von", models.CharField(blank=True, max_length=20)),
                ("lfd", models.PositiveIntegerField(null=True)),
                ("folge", models.PositiveIntegerField(null=True)),
                ("eingang", models.DateField(null=True, verbose_name="Eingang")),
                (
                    "status",
                    models.CharField(
                        choices=[
                            ("entwurf", "Entwurf"),
                            ("wartet_bau", "wartet auf fachtechnische Prüfung"),
                            ("wartet_pruefung", "wartet auf Rechnungsprüfung"),
                            ("wartet_anordnung", "wartet auf Anordnung"),
                            ("angeordnet", "angeordnet"),
                            ("zurueckgewiesen", "zurückgewiesen"),
                            ("abgelegt", "abgelegt, nicht abgerechnet"),
                            ("verworfen", "verworfen"),
                        ],
                        default="entwurf",
                        max_length=16,
                        verbose_name="Stand",
                    ),
                ),
                ("durchgang", models.PositiveSmallIntegerField(default=1)),
                ("version", models.PositiveIntegerField(default=0)),
                ("zahltag", models.DateField(null=True)),
                ("skontotag", models.DateField(null=True)),
                ("summen", models.TextField(blank=True)),
                (
                    "faellig",
                    models.DecimalField(decimal_places=2, max_digits=15, null=True, verbose_name="fällig"),
                ),
                (
                    "zahlbetrag",
                    models.DecimalField(
                        decimal_places=2, max_digits=15, null=True, verbose_name="Zahlbetrag"
                    ),
                ),
                (
                    "original",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="documents.document",
                    ),
                ),
                (
                    "storniert",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="stornos",
                        to="rechnung.rechnung",
                    ),
                ),
                (
                    "vertrag",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="rechnungen",
                        to="vertrag.vertrag",
                    ),
                ),
                (
                    "forderung",
                    models.OneToOneField(
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="rechnung.stand",
                    ),
                ),
                (
                    "stand",
                    models.OneToOneField(
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="rechnung.stand",
                    ),
                ),
            ],
            options={
                "ordering": ["lfd", "pk"],
            },
        ),
        migrations.CreateModel(
            name="Mitteilung",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("datum", models.DateField()),
                (
                    "zugang",
                    models.DateField(blank=True, null=True, verbose_name="Dem Auftragnehmer zugegangen am"),
                ),
                (
                    "vorbehalt_am",
                    models.DateField(blank=True, null=True, verbose_name="Vorbehalt eingegangen am"),
                ),
                (
                    "begruendet_am",
                    models.DateField(
                        blank=True, null=True, verbose_name="Begründung des Vorbehalts eingegangen am"
                    ),
                ),
                (
                    "vertrag",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="+", to="vertrag.vertrag"
                    ),
                ),
                (
                    "rechnung",
                    models.OneToOneField(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="mitteilung",
                        to="rechnung.rechnung",
                    ),
                ),
            ],
            options={
                "abstract": False,
            },
        ),
        migrations.CreateModel(
            name="Rechnungszeile",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("menge", models.DecimalField(decimal_places=3, max_digits=15, verbose_name="Menge")),
                (
                    "ep",
                    models.DecimalField(
                        decimal_places=5, max_digits=15, null=True, verbose_name="Einheitspreis"
                    ),
                ),
                (
                    "betrag",
                    models.DecimalField(decimal_places=2, max_digits=15, null=True, verbose_name="Betrag"),
                ),
                ("text", models.TextField(blank=True)),
                ("befund", models.TextField(blank=True)),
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
                    "rechnung",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="zeilen",
                        to="rechnung.rechnung",
                    ),
                ),
            ],
            options={
                "ordering": ["pk"],
            },
        ),
        migrations.CreateModel(
            name="Klaerung",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("grund", models.TextField(verbose_name="Grund")),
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
                    "rechnung",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="+", to="rechnung.rechnung"
                    ),
                ),
                (
                    "zeile",
                    models.OneToOneField(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="klaerung",
                        to="rechnung.rechnungszeile",
                    ),
                ),
            ],
        ),
        migrations.CreateModel(
            name="Zahlung",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("datum", models.DateField(verbose_name="Gezahlt am")),
                (
                    "ueberweisung",
                    models.DecimalField(decimal_places=2, max_digits=15, verbose_name="Überwiesen in €"),
                ),
                ("skonto", models.DecimalField(decimal_places=2, max_digits=15, verbose_name="Skonto in €")),
                (
                    "bauabzugsteuer",
                    models.DecimalField(decimal_places=2, max_digits=15, verbose_name="Bauabzugsteuer in €"),
                ),
                (
                    "beleg",
                    models.CharField(blank=True, max_length=100, verbose_name="Kassenzeichen oder Beleg"),
                ),
                ("abweichung", models.TextField(blank=True)),
                ("grund", models.TextField(blank=True, max_length=4000, verbose_name="Grund")),
                ("erfasst_am", models.DateTimeField(default=django.utils.timezone.now)),
                (
                    "erfasst_von",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
                (
                    "rechnung",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="zahlungen",
                        to="rechnung.rechnung",
                    ),
                ),
                (
                    "storno_von",
                    models.OneToOneField(
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="storno",
                        to="rechnung.zahlung",
                    ),
                ),
                (
                    "vertrag",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="zahlungen",
                        to="vertrag.vertrag",
                    ),
                ),
            ],
            options={
                "ordering": ["pk"],
            },
        ),
        migrations.CreateModel(
            name="Abzug",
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
                        choices=[
                            ("minderung", "Minderung"),
                            ("umlage", "Umlage"),
                            ("maengeleinbehalt", "Mängeleinbehalt"),
                            ("vertragsstrafe", "Vertragsstrafe"),
                        ],
                        max_length=20,
                        verbose_name="Art",
                    ),
                ),
                (
                    "text",
                    models.CharField(
                        help_text="So steht er in der Abrechnung.", max_length=200, verbose_name="Grund"
                    ),
                ),
                (
                    "betrag",
                    models.DecimalField(
                        blank=True,
                        decimal_places=2,
                        max_digits=15,
                        null=True,
                        validators=[
                            django.core.validators.MinValueValidator(
                                Decimal("0.01"), "Bitte einen Wert über null angeben."
                            )
                        ],
                        verbose_name="Betrag in €",
                    ),
                ),
                (
                    "prozent",
                    models.DecimalField(
                        blank=True,
                        decimal_places=3,
                        max_digits=15,
                        null=True,
                        validators=[
                            django.core.validators.MinValueValidator(
                                Decimal("0.01"), "Bitte einen Wert über null angeben."
                            ),
                            django.core.validators.MaxValueValidator(100),
                        ],
                        verbose_name="Oder Anteil in %",
                    ),
                ),
                ("aufgehoben", models.TextField(blank=True, help_text="The reason, once it is lifted.")),
                (
                    "vertrag",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="abzuege",
                        to="vertrag.vertrag",
                    ),
                ),
            ],
            options={
                "ordering": ["pk"],
                "constraints": [
                    models.CheckConstraint(
                        condition=models.Q(
                            ("art__in", ["minderung", "umlage", "maengeleinbehalt", "vertragsstrafe"])
                        ),
                        name="abzug_art",
                    ),
                    models.CheckConstraint(
                        condition=models.Q(
                            models.Q(("betrag__isnull", False), ("prozent", None)),
                            models.Q(("art", "umlage"), ("betrag", None), ("prozent__isnull", False)),
                            _connector="OR",
                        ),
                        name="abzug_amount_or_share",
                    ),
                ],
            },
        ),
        migrations.CreateModel(
            name="Korrektur",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("menge", models.DecimalField(decimal_places=3, max_digits=15, verbose_name="Menge")),
                ("grund", models.TextField(verbose_name="Grund")),
                (
                    "position",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="+", to="vertrag.position"
                    ),
                ),
                (
                    "rechnung",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="korrekturen",
                        to="rechnung.rechnung",
                    ),
                ),
            ],
            options={
                "constraints": [
                    models.UniqueConstraint(fields=("rechnung", "position"), name="korrektur_once")
                ],
            },
        ),
        migrations.AddConstraint(
            model_name="rechnung",
            constraint=models.UniqueConstraint(fields=("vertrag", "lfd"), name="rechnung_lfd"),
        ),
        migrations.AddConstraint(
            model_name="rechnung",
            constraint=models.CheckConstraint(
                condition=models.Q(
                    (
                        "status__in",
                        [
                            "entwurf",
                            "wartet_bau",
                            "wartet_pruefung",
                            "wartet_anordnung",
                            "angeordnet",
                            "zurueckgewiesen",
                            "abgelegt",
                            "verworfen",
                        ],
                    )
                ),
                name="rechnung_status",
            ),
        ),
        migrations.AddConstraint(
            model_name="rechnung",
            constraint=models.CheckConstraint(
                condition=models.Q(
                    ("art__in", ["abschlag", "schluss", "teilschluss", "beleg", "freigabe", "storno"])
                ),
                name="rechnung_art",
            ),
        ),
        migrations.AddConstraint(
            model_name="rechnung",
            constraint=models.CheckConstraint(
                condition=models.Q(
                    models.Q(
                        ("status__in", ("wartet_pruefung", "wartet_anordnung", "angeordnet")), _negated=True
                    ),
                    models.Q(("faellig__isnull", False), ("lfd__isnull", False), ("stand__isnull", False)),
                    _connector="OR",
                ),
                name="rechnung_certified_has_stand",
            ),
        ),
    ]
