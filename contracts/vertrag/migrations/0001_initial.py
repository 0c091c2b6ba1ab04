from decimal import Decimal

import django.core.validators
import django.db.models.deletion
from django.conf import settings
from django.db import migrations, models


class Migration(migrations.Migration):
    initial = True

    dependencies = [
        ("accounts", "0001_initial"),
        migrations.swappable_dependency(settings.AUTH_USER_MODEL),
    ]

    operations = [
        migrations.CreateModel(
            name="Nachtrag",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("nummer", models.PositiveIntegerField(verbose_name="Nr.")),
                ("titel", models.CharField(max_length=200, verbose_name="Titel")),
                ("begruendung", models.TextField(blank=True, verbose_name="Begründung")),
                (
                    "status",
                    models.CharField(
                        choices=[
                            ("angeboten", "angeboten"),
                            ("beauftragt", "beauftragt"),
                            ("abgelehnt", "abgelehnt"),
                        ],
                        default="angeboten",
                        max_length=12,
                        verbose_name="Stand",
                    ),
                ),
                ("angeboten_am", models.DateField(verbose_name="Angebot vom")),
                ("entschieden_am", models.DateField(blank=True, null=True, verbose_name="entschieden am")),
                ("durchgang", models.PositiveSmallIntegerField(default=1, editable=False)),
            ],
            options={
                "ordering": ["nummer"],
            },
        ),
        migrations.CreateModel(
            name="Abschnitt",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("oz", models.CharField(max_length=60, verbose_name="OZ")),
                ("sort_key", models.CharField(editable=False, max_length=400)),
                ("titel", models.TextField(verbose_name="Titel")),
                (
                    "nachlass_prozent",
                    models.DecimalField(
                        blank=True, decimal_places=6, max_digits=15, null=True, verbose_name="Nachlass in %"
                    ),
                ),
                (
                    "nachlass_betrag",
                    models.DecimalField(
                        blank=True, decimal_places=2, max_digits=15, null=True, verbose_name="Nachlass in €"
                    ),
                ),
                (
                    "pauschale",
                    models.DecimalField(
                        blank=True,
                        decimal_places=2,
                        max_digits=15,
                        null=True,
                        verbose_name="Abschnittspauschale in €",
                    ),
                ),
                ("in_summe", models.BooleanField(default=True)),
                (
                    "parent",
                    models.ForeignKey(
                        blank=True,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="children",
                        to="vertrag.abschnitt",
                    ),
                ),
            ],
            options={
                "ordering": ["sort_key"],
            },
        ),
        migrations.CreateModel(
            name="Vertrag",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("nummer", models.CharField(max_length=40, verbose_name="Vertragsnummer")),
                ("bezeichnung", models.CharField(max_length=200, verbose_name="Bezeichnung")),
                ("baustelle", models.CharField(blank=True, max_length=200, verbose_name="Baustelle")),
                (
                    "land",
                    models.CharField(
                        choices=[
                            ("BW", "Baden-Württemberg"),
                            ("BY", "Bayern"),
                            ("BE", "Berlin"),
                            ("BB", "Brandenburg"),
                            ("HB", "Bremen"),
                            ("HH", "Hamburg"),
                            ("HE", "Hessen"),
                            ("MV", "Mecklenburg-Vorpommern"),
                            ("NI", "Niedersachsen"),
                            ("NW", "Nordrhein-Westfalen"),
                            ("RP", "Rheinland-Pfalz"),
                            ("SL", "Saarland"),
                            ("SN", "Sachsen"),
                            ("ST", "Sachsen-Anhalt"),
                            ("SH", "Schleswig-Holstein"),
                            ("TH", "Thüringen"),
                        ],
                        help_text="Bestimmt die Feiertage bei Fristen.",
                        max_length=2,
                        verbose_name="Land",
                    ),
                ),
                ("auftragsdatum", models.DateField(verbose_name="Auftrag vom")),
                ("beginn", models.DateField(blank=True, null=True, verbose_name="Baubeginn")),
                ("ende", models.DateField(blank=True, null=True, verbose_name="Vereinbarte Fertigstellung")),
                (
                    "nachlass_prozent",
                    models.DecimalField(
                        decimal_places=3,
                        default=Decimal("0"),
                        max_digits=15,
                        validators=[
                            django.core.validators.MinValueValidator(0),
                            django.core.validators.MaxValueValidator(100),
                        ],
                        verbose_name="Nachlass in %",
                    ),
                ),
                (
                    "nachlass_auf_nachtraege",
                    models.BooleanField(default=True, verbose_name="Nachlass gilt auch für Nachträge"),
                ),
                (
                    "nachlass_auf_stundenlohn",
                    models.BooleanField(default=True, verbose_name="Nachlass gilt auch für Stundenlohn"),
                ),
                (
                    "ust_prozent",
                    models.DecimalField(
                        decimal_places=3,
                        default=Decimal("19"),
                        max_digits=15,
                        validators=[
                            django.core.validators.MinValueValidator(0),
                            django.core.validators.MaxValueValidator(30),
                        ],
                        verbose_name="Umsatzsteuer in %",
                    ),
                ),
                (
                    "steuerschuldumkehr",
                    models.BooleanField(
                        default=False, verbose_name="Der Auftraggeber schuldet die Steuer (§ 13b UStG)"
                    ),
                ),
                (
                    "skonto_prozent",
                    models.DecimalField(
                        decimal_places=3,
                        default=Decimal("0"),
                        max_digits=15,
                        validators=[
                            django.core.validators.MinValueValidator(0),
                            django.core.validators.MaxValueValidator(10),
                        ],
                        verbose_name="Skonto in %",
                    ),
                ),
                (
                    "skonto_tage",
                    models.PositiveSmallIntegerField(default=0, verbose_name="Skontofrist in Tagen"),
                ),
                (
                    "zahlungsfrist_schluss",
                    models.PositiveSmallIntegerField(
                        default=30,
                        validators=[
                            django.core.validators.MinValueValidator(30),
                            django.core.validators.MaxValueValidator(60),
                        ],
                        verbose_name="Zahlungsfrist der Schlussrechnung in Tagen",
                    ),
                ),
                (
                    "einbehalt_prozent",
                    models.DecimalField(
                        decimal_places=3,
                        default=Decimal("0"),
                        help_text="Höchstens 10 % (§ 17 Abs. 6 VOB/B).",
                        max_digits=15,
                        validators=[
                            django.core.validators.MinValueValidator(0),
                            django.core.validators.MaxValueValidator(10),
                        ],
                        verbose_name="Einbehalt je Abschlag in %",
                    ),
                ),
                (
                    "sicherheit_prozent",
                    models.DecimalField(
                        decimal_places=3,
                        default=Decimal("0"),
                        help_text="Von der Auftragssumme, meist 5 %.",
                        max_digits=15,
                        validators=[
                            django.core.validators.MinValueValidator(0),
                            django.core.validators.MaxValueValidator(100),
                        ],
                        verbose_name="Sicherheit für Vertragserfüllung in %",
                    ),
                ),
                (
                    "maengelsicherheit_prozent",
                    models.DecimalField(
                        decimal_places=3,
                        default=Decimal("0"),
                        help_text="Von der Abrechnungssumme, meist 3 %.",
                        max_digits=15,
                        validators=[
                            django.core.validators.MinValueValidator(0),
                            django.core.validators.MaxValueValidator(100),
                        ],
                        verbose_name="Sicherheit für Mängelansprüche in %",
                    ),
                ),
                (
                    "einbehalt_auf_brutto",
                    models.BooleanField(
                        default=True, verbose_name="Sicherheiten bemessen sich nach dem Bruttobetrag"
                    ),
                ),
                (
                    "lv_nachlass_prozent",
                    models.DecimalField(
                        blank=True,
                        decimal_places=6,
                        max_digits=15,
                        null=True,
                        verbose_name="Nachlass im LV in %",
                    ),
                ),
                (
                    "lv_nachlass_betrag",
                    models.DecimalField(
                        blank=True,
                        decimal_places=2,
                        max_digits=15,
                        null=True,
                        verbose_name="Nachlass im LV in €",
                    ),
                ),
                (
                    "lv_pauschale",
                    models.DecimalField(
                        blank=True,
                        decimal_places=2,
                        max_digits=15,
                        null=True,
                        verbose_name="Gesamtpauschale in €",
                    ),
                ),
                (
                    "auftragssumme",
                    models.DecimalField(
                        decimal_places=2,
                        default=Decimal("0"),
                        editable=False,
                        max_digits=15,
                        verbose_name="Auftragssumme netto",
                    ),
                ),
                ("version", models.PositiveIntegerField(default=0, editable=False)),
                (
                    "behoerde",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="+", to="accounts.behoerde"
                    ),
                ),
                (
                    "firma",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="vertraege",
                        to="accounts.firma",
                        verbose_name="Auftragnehmer",
                    ),
                ),
            ],
            options={
                "ordering": ["nummer"],
            },
        ),
        migrations.CreateModel(
            name="Position",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("oz", models.CharField(max_length=60, verbose_name="OZ")),
                ("sort_key", models.CharField(editable=False, max_length=400)),
                ("kurztext", models.TextField(verbose_name="Kurztext")),
                ("langtext", models.TextField(blank=True, verbose_name="Langtext")),
                (
                    "menge",
                    models.DecimalField(
                        blank=True, decimal_places=3, max_digits=15, null=True, verbose_name="Menge"
                    ),
                ),
                ("einheit", models.CharField(blank=True, max_length=20, verbose_name="Einheit")),
                (
                    "ep",
                    models.DecimalField(
                        blank=True, decimal_places=3, max_digits=15, null=True, verbose_name="Einheitspreis"
                    ),
                ),
                (
                    "art",
                    models.CharField(
                        choices=[
                            ("normal", "Normalposition"),
                            ("pauschal", "Pauschalposition"),
                            ("stundenlohn", "Stundenlohn"),
                            ("bedarf", "Bedarfsposition"),
                            ("wahl", "Wahlposition"),
                            ("zuschlag", "Zuschlag"),
                        ],
                        default="normal",
                        max_length=12,
                        verbose_name="Art",
                    ),
                ),
                (
                    "abrechnungsart",
                    models.CharField(
                        choices=[
                            ("aufmass", "Aufmaß"),
                            ("soll_daten", "Soll-Daten"),
                            ("wiegeschein", "Wiegeschein"),
                            ("stundenlohn", "Stundenlohn"),
                            ("pauschal", "Pauschal"),
                        ],
                        default="aufmass",
                        max_length=12,
                        verbose_name="Abrechnungsart",
                    ),
                ),
                ("in_summe", models.BooleanField(default=True, verbose_name="zählt zur Auftragssumme")),
                ("entfaellt", models.BooleanField(default=False, verbose_name="entfällt")),
                ("abgerufen_am", models.DateField(blank=True, null=True, verbose_name="abgerufen am")),
                (
                    "ersetzt_durch",
                    models.ForeignKey(
                        blank=True,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="vertrag.position",
                    ),
                ),
                (
                    "nachlass_prozent",
                    models.DecimalField(
                        blank=True, decimal_places=6, max_digits=15, null=True, verbose_name="Nachlass in %"
                    ),
                ),
                (
                    "zuschlag_prozent",
                    models.DecimalField(
                        blank=True, decimal_places=6, max_digits=15, null=True, verbose_name="Zuschlag in %"
                    ),
                ),
                ("zuschlag_basis", models.JSONField(blank=True, default=list, verbose_name="Zuschlag auf")),
                ("zuschlag_teilmengen", models.JSONField(blank=True, default=list)),
                (
                    "betrag_laut_datei",
                    models.DecimalField(
                        blank=True,
                        decimal_places=2,
                        max_digits=15,
                        null=True,
                        verbose_name="Betrag bei offener Menge",
                    ),
                ),
                (
                    "abschnitt",
                    models.ForeignKey(
                        blank=True,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="positionen",
                        to="vertrag.abschnitt",
                    ),
                ),
                (
                    "nachtrag",
                    models.ForeignKey(
                        blank=True,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="positionen",
                        to="vertrag.nachtrag",
                    ),
                ),
                (
                    "vertrag",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="positionen",
                        to="vertrag.vertrag",
                    ),
                ),
            ],
            options={
                "ordering": ["sort_key"],
            },
        ),
        migrations.AddField(
            model_name="nachtrag",
            name="vertrag",
            field=models.ForeignKey(
                on_delete=django.db.models.deletion.PROTECT, related_name="nachtraege", to="vertrag.vertrag"
            ),
        ),
        migrations.CreateModel(
            name="Mitglied",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                (
                    "rolle",
                    models.CharField(
                        choices=[
                            ("bauueberwachung", "Bauüberwachung"),
                            ("rechnungspruefung", "Rechnungsprüfung"),
                            ("anordnung", "Anordnung"),
                            ("auftragnehmer", "Auftragnehmer"),
                        ],
                        max_length=20,
                        verbose_name="Rolle",
                    ),
                ),
                (
                    "user",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="mitgliedschaften",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
                (
                    "vertrag",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="mitglieder",
                        to="vertrag.vertrag",
                    ),
                ),
            ],
        ),
        migrations.AddField(
            model_name="abschnitt",
            name="vertrag",
            field=models.ForeignKey(
                on_delete=django.db.models.deletion.PROTECT, related_name="abschnitte", to="vertrag.vertrag"
            ),
        ),
        migrations.AddConstraint(
            model_name="vertrag",
            constraint=models.UniqueConstraint(fields=("behoerde", "nummer"), name="vertrag_nummer"),
        ),
        migrations.AddIndex(
            model_name="position",
            index=models.Index(fields=["vertrag", "sort_key"], name="vertrag_pos_vertrag_4d2605_idx"),
        ),
        migrations.AddConstraint(
            model_name="position",
            constraint=models.UniqueConstraint(fields=("vertrag", "oz"), name="position_oz"),
        ),
        migrations.AddConstraint(
            model_name="position",
            constraint=models.CheckConstraint(
                condition=models.Q(
                    ("art__in", ["normal", "pauschal", "stundenlohn", "bedarf", "wahl", "zuschlag"])
                ),
                name="position_art",
            ),
        ),
        migrations.AddConstraint(
            model_name="position",
            constraint=models.CheckConstraint(
                condition=models.Q(
                    (
                        "abrechnungsart__in",
                        ["aufmass", "soll_daten", "wiegeschein", "stundenlohn", "pauschal"],
                    )
                ),
                name="position_abrechnungsart",
            ),
        ),
        migrations.AddConstraint(
            model_name="nachtrag",
            constraint=models.UniqueConstraint(fields=("vertrag", "nummer"), name="nachtrag_nummer"),
        ),
        migrations.AddConstraint(
            model_name="nachtrag",
            constraint=models.CheckConstraint(
                condition=models.Q(("status__in", ["angeboten", "beauftragt", "abgelehnt"])),
                name="nachtrag_status",
            ),
        ),
        migrations.AddConstraint(
            model_name="mitglied",
            constraint=models.UniqueConstraint(fields=("vertrag", "user", "rolle"), name="mitglied_once"),
        ),
        migrations.AddConstraint(
            model_name="mitglied",
            constraint=models.CheckConstraint(
                condition=models.Q(
                    ("rolle__in", ["bauueberwachung", "rechnungspruefung", "anordnung", "auftragnehmer"])
                ),
                name="mitglied_rolle",
            ),
        ),
        migrations.AddConstraint(
            model_name="abschnitt",
            constraint=models.UniqueConstraint(fields=("vertrag", "oz"), name="abschnitt_oz"),
        ),
    ]
