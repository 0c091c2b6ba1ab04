from decimal import Decimal

import django.core.validators
import django.db.models.deletion
from django.db import migrations, models


class Migration(migrations.Migration):
    initial = True

    dependencies = [
        ("accounts", "0001_initial"),
        ("documents", "0001_initial"),
        ("vertrag", "0001_initial"),
    ]

    operations = [
        migrations.CreateModel(
            name="Stoff",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("name", models.CharField(max_length=100, verbose_name="Stoff")),
                (
                    "gp_nummer",
                    models.CharField(
                        blank=True,
                        help_text="Die Nummer des Index bei Destatis, etwa 24 10 62 100.",
                        max_length=40,
                        verbose_name="GP-Nummer",
                    ),
                ),
                ("einheit", models.CharField(default="t", max_length=20, verbose_name="Einheit des Stoffes")),
                (
                    "zeitpunkt",
                    models.CharField(
                        choices=[
                            ("Einbau", "Einbau"),
                            ("Lieferung", "Lieferung"),
                            ("Verwendung", "Verwendung"),
                        ],
                        default="Einbau",
                        max_length=10,
                        verbose_name="Abrechnungszeitpunkt",
                    ),
                ),
                (
                    "treibstoff",
                    models.CharField(
                        blank=True,
                        choices=[("bunker", "MGO oder IFO"), ("diesel", "Diesel")],
                        max_length=6,
                        verbose_name="Treibstoff",
                    ),
                ),
                (
                    "dichte",
                    models.DecimalField(
                        blank=True,
                        decimal_places=4,
                        help_text="Nur für Diesel, dessen Preise Sie in €/m³ angeben.",
                        max_digits=15,
                        null=True,
                        validators=[
                            django.core.validators.MinValueValidator(
                                Decimal("0.000001"), "Der Wert muss größer als null sein."
                            )
                        ],
                        verbose_name="Dichte in t/m³",
                    ),
                ),
                (
                    "preisrisiko",
                    models.TextField(
                        blank=True,
                        help_text="Warum lässt sich der Preis nicht kalkulieren?",
                        max_length=2000,
                        verbose_name="Preisrisiko",
                    ),
                ),
                ("betriebsstoff", models.BooleanField(default=False, verbose_name="Betriebsstoff")),
                (
                    "grund_betriebsstoff",
                    models.TextField(
                        blank=True,
                        help_text="Betriebsstoffe gleiten nur ausnahmsweise.",
                        max_length=2000,
                        verbose_name="Grund für die Gleitung eines Betriebsstoffs",
                    ),
                ),
                (
                    "zustimmung",
                    models.CharField(
                        blank=True,
                        help_text="Datum und Aktenzeichen. Unnötig für Flachstahl, Betonstahl, Schutzplanken und Asphalt.",
                        max_length=200,
                        verbose_name="Zustimmung des Ministeriums",
                    ),
                ),
                (
                    "aus_ausschreibungen",
                    models.BooleanField(
                        default=False,
                        verbose_name="Die Preise stammen aus vergleichbaren Ausschreibungen, nicht von Lieferanten",
                    ),
                ),
                (
                    "grund_herkunft",
                    models.TextField(
                        blank=True,
                        help_text="Warum sind von Lieferanten keine wertbaren Preise zu erwarten?",
                        max_length=2000,
                        verbose_name="Grund dafür",
                    ),
                ),
            ],
            options={
                "ordering": ["pk"],
            },
        ),
        migrations.CreateModel(
            name="Vergabe",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                (
                    "status",
                    models.CharField(
                        choices=[("offen", "offen"), ("vergeben", "vergeben")],
                        default="offen",
                        max_length=8,
                        verbose_name="Stand",
                    ),
                ),
                ("nummer", models.CharField(max_length=40, verbose_name="Vergabenummer")),
                ("bezeichnung", models.CharField(max_length=200, verbose_name="Bezeichnung")),
                ("baustelle", models.CharField(blank=True, max_length=200, verbose_name="Baustelle")),
                (
                    "schaetzwert",
                    models.DecimalField(
                        decimal_places=2,
                        max_digits=15,
                        validators=[
                            django.core.validators.MinValueValidator(
                                Decimal("0.000001"), "Der Wert muss größer als null sein."
                            )
                        ],
                        verbose_name="Geschätzte Auftragssumme netto in €",
                    ),
                ),
                ("versand", models.DateField(verbose_name="Versand der Unterlagen")),
                ("angebotsfrist", models.DateField(verbose_name="Ende der Angebotsfrist")),
                ("eroeffnung", models.DateField(verbose_name="Eröffnung der Angebote")),
                ("fertigstellung", models.DateField(verbose_name="Fertigstellung")),
                (
                    "klausel",
                    models.CharField(
                        choices=[
                            ("225", "Formblatt 225"),
                            ("225a", "Formblatt 225a"),
                            ("376-B", "Formblatt 376-B"),
                            ("keine", "keine (Festpreise)"),
                        ],
                        default="225",
                        help_text="225: Sie setzen den Basiswert. 225a: Der Bieter nennt ihn. 376-B: Treibstoff beim Nassbaggern.",
                        max_length=5,
                        verbose_name="Stoffpreisgleitklausel",
                    ),
                ),
                (
                    "hafen",
                    models.CharField(
                        blank=True, help_text="Nur bei 376-B.", max_length=100, verbose_name="Bunkerhafen"
                    ),
                ),
                (
                    "ebv",
                    models.DecimalField(
                        blank=True,
                        decimal_places=2,
                        help_text="Nur bei 376-B: der Beitrag an den Erdölbevorratungsverband.",
                        max_digits=15,
                        null=True,
                        validators=[django.core.validators.MinValueValidator(0)],
                        verbose_name="EBV-Beitrag in €/t",
                    ),
                ),
                (
                    "bundesfernstrasse",
                    models.BooleanField(default=False, verbose_name="Maßnahme im Bundesfernstraßenbau"),
                ),
                (
                    "grund_kurze_frist",
                    models.TextField(
                        blank=True,
                        help_text="Nur bei 6 bis 9 Monaten: Warum ist das Wagnis besonders hoch?",
                        max_length=2000,
                        verbose_name="Grund für eine kürzere Bauzeit",
                    ),
                ),
                (
                    "nebenangebote",
                    models.BooleanField(default=True, verbose_name="Nebenangebote sind zugelassen"),
                ),
                (
                    "verzicht_ausgeschlossen",
                    models.BooleanField(
                        default=False,
                        verbose_name="Die Aufforderung zur Angebotsabgabe schließt Nebenangebote aus, die auf die Klausel verzichten",
                    ),
                ),
                (
                    "grund_ausschluss",
                    models.TextField(
                        blank=True,
                        help_text="Nur wenn keine zugelassen sind.",
                        max_length=2000,
                        verbose_name="Grund für den Ausschluss aller Nebenangebote",
                    ),
                ),
                (
                    "erlass",
                    models.CharField(
                        blank=True,
                        help_text="Nur bei anderen Schwellen.",
                        max_length=200,
                        verbose_name="Erlass",
                    ),
                ),
                (
                    "mindestmonate",
                    models.PositiveSmallIntegerField(default=10, verbose_name="Bauzeit in Monaten"),
                ),
                (
                    "ausnahmemonate",
                    models.PositiveSmallIntegerField(default=6, verbose_name="Im Ausnahmefall"),
                ),
                (
                    "mindestanteil",
                    models.DecimalField(
                        decimal_places=3,
                        default=Decimal("1"),
                        max_digits=15,
                        validators=[django.core.validators.MinValueValidator(0)],
                        verbose_name="Stoffkostenanteil in %",
                    ),
                ),
                ("stored_lv", models.JSONField(blank=True, default=dict)),
                ("mit_bedarf", models.BooleanField(default=True)),
                ("unwesentlich", models.JSONField(blank=True, default=list)),
                ("wahlgruppen", models.JSONField(blank=True, default=list)),
                ("grund_zuschlag", models.TextField(blank=True)),
                ("version", models.PositiveIntegerField(default=0)),
                ("version_wertung", models.PositiveIntegerField(default=0)),
                (
                    "behoerde",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="+", to="accounts.behoerde"
                    ),
                ),
                (
                    "vertrag",
                    models.OneToOneField(
                        blank=True,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="vertrag.vertrag",
                    ),
                ),
            ],
            options={
                "ordering": ["-pk"],
            },
        ),
        migrations.CreateModel(
            name="StoffPosition",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("oz", models.CharField(max_length=60, verbose_name="OZ")),
                (
                    "faktor",
                    models.DecimalField(
                        decimal_places=6,
                        max_digits=15,
                        validators=[
                            django.core.validators.MinValueValidator(
                                Decimal("0.000001"), "Der Wert muss größer als null sein."
                            )
                        ],
                        verbose_name="Stoff je LV-Einheit",
                    ),
                ),
                (
                    "stoffkosten",
                    models.DecimalField(
                        blank=True,
                        decimal_places=2,
                        max_digits=15,
                        null=True,
                        validators=[django.core.validators.MinValueValidator(0)],
                        verbose_name="Stoffkosten in €",
                    ),
                ),
                ("fertigstellung", models.DateField(blank=True, null=True, verbose_name="fertig am")),
                (
                    "behelf",
                    models.BooleanField(default=False, verbose_name="Baustelleneinrichtung oder Behelf"),
                ),
                (
                    "stoff",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="positionen",
                        to="vergabe.stoff",
                    ),
                ),
                (
                    "vergabe",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="stoffpositionen",
                        to="vergabe.vergabe",
                    ),
                ),
            ],
            options={
                "ordering": ["pk"],
            },
        ),
        migrations.AddField(
            model_name="stoff",
            name="vergabe",
            field=models.ForeignKey(
                on_delete=django.db.models.deletion.PROTECT, related_name="stoffe", to="vergabe.vergabe"
            ),
        ),
        migrations.CreateModel(
            name="Preisangabe",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("von", models.CharField(max_length=200, verbose_name="Lieferant oder Ausschreibung")),
                (
                    "preis",
                    models.DecimalField(decimal_places=4, max_digits=15, verbose_name="Preis netto in €"),
                ),
                (
                    "stoff",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="preise", to="vergabe.stoff"
                    ),
                ),
                (
                    "vergabe",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="+", to="vergabe.vergabe"
                    ),
                ),
            ],
            options={
                "ordering": ["pk"],
            },
        ),
        migrations.CreateModel(
            name="Angebot",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("bieter", models.CharField(max_length=200, verbose_name="Bieter")),
                ("stored_lv", models.JSONField(blank=True, default=dict)),
                (
                    "lohngleitung",
                    models.DecimalField(
                        decimal_places=2,
                        default=Decimal("0"),
                        max_digits=15,
                        validators=[django.core.validators.MinValueValidator(0)],
                        verbose_name="Lohngleitung",
                    ),
                ),
                ("stoffpreise", models.JSONField(blank=True, default=dict)),
                ("ausschluss", models.TextField(blank=True, max_length=2000)),
                ("beauftragt", models.BooleanField(default=False)),
                ("version", models.PositiveIntegerField(default=0)),
                (
                    "document",
                    models.ForeignKey(
                        blank=True,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="documents.document",
                    ),
                ),
                (
                    "vergabe",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="angebote",
                        to="vergabe.vergabe",
                    ),
                ),
            ],
            options={
                "ordering": ["pk"],
            },
        ),
        migrations.AddConstraint(
            model_name="vergabe",
            constraint=models.UniqueConstraint(fields=("behoerde", "nummer"), name="vergabe_nummer"),
        ),
        migrations.AddConstraint(
            model_name="vergabe",
            constraint=models.CheckConstraint(
                condition=models.Q(("status__in", ["offen", "vergeben"])), name="vergabe_status"
            ),
        ),
        migrations.AddConstraint(
            model_name="stoff",
            constraint=models.UniqueConstraint(fields=("vergabe", "name"), name="vergabe_stoff_name"),
        ),
        migrations.AddConstraint(
            model_name="angebot",
            constraint=models.UniqueConstraint(fields=("vergabe", "bieter"), name="angebot_bieter"),
        ),
    ]
