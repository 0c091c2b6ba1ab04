from decimal import Decimal

import django.core.validators
import django.db.models.deletion
import django.utils.timezone
from django.conf import settings
from django.db import migrations, models

import foundation.db.fields


class Migration(migrations.Migration):
    initial = True

    dependencies = [
        ("documents", "0001_initial"),
        ("preise", "0001_initial"),
        ("vertrag", "0001_initial"),
        migrations.swappable_dependency(settings.AUTH_USER_MODEL),
    ]

    operations = [
        migrations.CreateModel(
            name="Eintrag",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("nummer", models.PositiveIntegerField(editable=False, verbose_name="Nr.")),
                ("stoff", models.CharField(max_length=200, verbose_name="Stoff")),
                ("einheit", models.CharField(default="t", max_length=20, verbose_name="Einheit des Stoffs")),
                (
                    "zeitpunkt",
                    models.CharField(
                        choices=[
                            ("einbau", "Einbau"),
                            ("lieferung", "Lieferung"),
                            ("verwendung", "Verwendung"),
                        ],
                        default="einbau",
                        max_length=10,
                        verbose_name="Abrechnungszeitpunkt",
                    ),
                ),
                (
                    "faktor",
                    models.DecimalField(
                        decimal_places=6, default=Decimal("1"), max_digits=15, verbose_name="Faktor"
                    ),
                ),
                (
                    "limit",
                    models.DecimalField(
                        blank=True,
                        decimal_places=3,
                        max_digits=15,
                        null=True,
                        verbose_name="Vereinbarte Höchstmenge",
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
                    "basiswert_1",
                    models.DecimalField(
                        blank=True,
                        decimal_places=6,
                        max_digits=15,
                        null=True,
                        verbose_name="Basiswert 1 in €",
                    ),
                ),
                (
                    "basiswert_2",
                    models.DecimalField(
                        blank=True,
                        decimal_places=6,
                        max_digits=15,
                        null=True,
                        verbose_name="Basiswert 2 in €",
                    ),
                ),
                (
                    "marktpreis",
                    models.DecimalField(
                        blank=True, decimal_places=6, max_digits=15, null=True, verbose_name="Marktpreis in €"
                    ),
                ),
                (
                    "dichte",
                    models.DecimalField(
                        blank=True, decimal_places=6, max_digits=15, null=True, verbose_name="Dichte in t/m³"
                    ),
                ),
                (
                    "kalkulierter_preis",
                    models.DecimalField(
                        blank=True,
                        decimal_places=6,
                        max_digits=15,
                        null=True,
                        verbose_name="Kalkulierter Stoffpreis in €",
                    ),
                ),
                ("version", models.PositiveIntegerField(default=0, editable=False)),
                (
                    "position",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="stoffe",
                        to="vertrag.position",
                    ),
                ),
                (
                    "reihe",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="eintraege",
                        to="preise.reihe",
                        verbose_name="Preisreihe",
                    ),
                ),
                (
                    "vertrag",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="verzeichnis",
                        to="vertrag.vertrag",
                    ),
                ),
            ],
            options={
                "ordering": ["nummer"],
            },
        ),
        migrations.CreateModel(
            name="Klausel",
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
                            ("225", "Formblatt 225 (der Auftraggeber gibt den Basiswert 1 vor)"),
                            ("225a", "Formblatt 225a (es gilt der Stoffpreis des Bieters)"),
                            ("376-B", "Formblatt 376-B (Treibstoffe bei Nassbaggerarbeiten)"),
                        ],
                        default="225",
                        max_length=5,
                        verbose_name="Klausel",
                    ),
                ),
                (
                    "versand",
                    foundation.db.fields.MonthField(
                        blank=True, max_length=7, null=True, verbose_name="Versand der Vergabeunterlagen"
                    ),
                ),
                (
                    "eroeffnung",
                    foundation.db.fields.MonthField(max_length=7, verbose_name="Eröffnung der Angebote"),
                ),
                (
                    "angebotsfrist",
                    foundation.db.fields.MonthField(
                        blank=True, max_length=7, null=True, verbose_name="Ende der Angebotsfrist"
                    ),
                ),
                (
                    "nachkommastellen",
                    models.PositiveSmallIntegerField(
                        default=2,
                        validators=[django.core.validators.MaxValueValidator(6)],
                        verbose_name="Nachkommastellen der Preise",
                    ),
                ),
                (
                    "bagatell_prozent",
                    models.DecimalField(
                        decimal_places=3,
                        default=Decimal("2"),
                        max_digits=15,
                        validators=[
                            django.core.validators.MinValueValidator(0),
                            django.core.validators.MaxValueValidator(100),
                        ],
                        verbose_name="Bagatellgrenze in %",
                    ),
                ),
                (
                    "bagatelle_nach_nachlass",
                    models.BooleanField(
                        default=True, verbose_name="Die Bagatellgrenze bemisst sich nach Abzug des Nachlasses"
                    ),
                ),
                (
                    "selbstbeteiligung_prozent",
                    models.DecimalField(
                        decimal_places=3,
                        default=Decimal("10"),
                        max_digits=15,
                        validators=[
                            django.core.validators.MinValueValidator(0),
                            django.core.validators.MaxValueValidator(100),
                        ],
                        verbose_name="Selbstbeteiligung in %",
                    ),
                ),
                (
                    "selbstbehalt_basis",
                    models.CharField(
                        choices=[
                            ("saldo", "vom Saldo, wie im Formblatt"),
                            ("kalkulierter_preis", "vom kalkulierten Stoffpreis (Abweichung vom Formblatt)"),
                        ],
                        default="saldo",
                        max_length=20,
                        verbose_name="Die Selbstbeteiligung wird berechnet",
                    ),
                ),
                ("hafen", models.CharField(blank=True, max_length=100, verbose_name="Bezugsort (Hafen)")),
                (
                    "ebv",
                    models.DecimalField(
                        blank=True, decimal_places=6, max_digits=15, null=True, verbose_name="EBV in €/t"
                    ),
                ),
                (
                    "ebv_im_monatspreis",
                    models.BooleanField(default=True, verbose_name="Der EBV steckt auch im Monatspreis"),
                ),
                ("version", models.PositiveIntegerField(default=0, editable=False)),
                (
                    "kursreihe",
                    models.ForeignKey(
                        blank=True,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="preise.reihe",
                        verbose_name="Dollarkurs",
                    ),
                ),
                (
                    "vertrag",
                    models.OneToOneField(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="klausel",
                        to="vertrag.vertrag",
                    ),
                ),
            ],
        ),
        migrations.CreateModel(
            name="Luecke",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("grund", models.TextField(max_length=4000, verbose_name="Grund")),
                ("time", models.DateTimeField(default=django.utils.timezone.now)),
                (
                    "stoffmenge",
                    models.DecimalField(
                        decimal_places=3, max_digits=15, verbose_name="Nicht gemeldete Stoffmenge"
                    ),
                ),
                (
                    "eintrag",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="luecken",
                        to="gleitung.eintrag",
                    ),
                ),
                (
                    "user",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
            ],
            options={
                "ordering": ["pk"],
                "abstract": False,
            },
        ),
        migrations.CreateModel(
            name="Monatsmeldung",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("nummer", models.PositiveIntegerField(verbose_name="Nr.")),
                (
                    "art",
                    models.CharField(
                        choices=[
                            ("meldung", "Meldung"),
                            ("fehlanzeige", "Fehlanzeige"),
                            ("berichtigung", "Berichtigung"),
                        ],
                        max_length=12,
                        verbose_name="Art",
                    ),
                ),
                (
                    "herkunft",
                    models.CharField(
                        choices=[
                            ("auftragnehmer", "vom Auftragnehmer eingereicht"),
                            ("papier", "für den Auftragnehmer erfasst"),
                            ("auftraggeber", "vom Auftraggeber festgestellt"),
                        ],
                        max_length=14,
                        verbose_name="Herkunft",
                    ),
                ),
                ("von", foundation.db.fields.MonthField(max_length=7, verbose_name="Erster Monat")),
                ("monat", foundation.db.fields.MonthField(max_length=7, verbose_name="Monat")),
                (
                    "status",
                    models.CharField(
                        choices=[
                            ("entwurf", "Entwurf"),
                            ("eingereicht", "wartet auf Bauüberwachung"),
                            ("angenommen", "angenommen"),
                            ("zurueckgegeben", "zurückgegeben"),
                        ],
                        default="entwurf",
                        max_length=14,
                        verbose_name="Stand",
                    ),
                ),
                ("durchgang", models.PositiveSmallIntegerField(default=1)),
                ("eingang", models.DateField(verbose_name="Eingang")),
                ("bemerkung", models.TextField(blank=True, max_length=4000, verbose_name="Bemerkung")),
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
                    "vertrag",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="meldungen",
                        to="vertrag.vertrag",
                    ),
                ),
            ],
            options={
                "ordering": ["-nummer"],
            },
        ),
        migrations.CreateModel(
            name="Wechsel",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("grund", models.TextField(max_length=4000, verbose_name="Grund")),
                ("time", models.DateTimeField(default=django.utils.timezone.now)),
                (
                    "verkettung",
                    foundation.db.fields.MonthField(max_length=7, null=True, verbose_name="Verkettungsmonat"),
                ),
                ("basiswert", models.DecimalField(decimal_places=6, max_digits=15, verbose_name="Basiswert")),
                (
                    "alt",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="+", to="preise.reihe"
                    ),
                ),
                (
                    "eintrag",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="wechsel",
                        to="gleitung.eintrag",
                    ),
                ),
                (
                    "neu",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="+", to="preise.reihe"
                    ),
                ),
                (
                    "user",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
            ],
            options={
                "ordering": ["pk"],
                "abstract": False,
            },
        ),
        migrations.CreateModel(
            name="Zeile",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("nr", models.PositiveIntegerField(verbose_name="Zeile")),
                (
                    "rang",
                    models.BigIntegerField(
                        help_text="Orders rows under a limit. A correction keeps its row's place."
                    ),
                ),
                ("oz", models.CharField(max_length=60, verbose_name="OZ")),
                ("stoff", models.CharField(max_length=200, verbose_name="Stoff")),
                ("monat", foundation.db.fields.MonthField(max_length=7, verbose_name="Monat")),
                ("datum", models.DateField(blank=True, null=True, verbose_name="Tag")),
                ("menge", models.DecimalField(decimal_places=6, max_digits=15, verbose_name="Menge")),
                ("einheit", models.CharField(blank=True, max_length=20, verbose_name="Einheit")),
                (
                    "bezug",
                    models.CharField(
                        choices=[("lv", "LV-Menge"), ("stoff", "Stoffmenge")],
                        default="lv",
                        max_length=5,
                        verbose_name="Bezug",
                    ),
                ),
                ("beleg", models.CharField(blank=True, max_length=200, verbose_name="Beleg")),
                (
                    "soll_monat",
                    foundation.db.fields.MonthField(
                        blank=True, max_length=7, null=True, verbose_name="Soll-Monat"
                    ),
                ),
                (
                    "nachunternehmer",
                    models.CharField(blank=True, max_length=200, verbose_name="Nachunternehmer"),
                ),
                (
                    "nachgewiesen",
                    models.DecimalField(
                        blank=True,
                        decimal_places=2,
                        max_digits=15,
                        null=True,
                        verbose_name="Nachgewiesen in €",
                    ),
                ),
                ("bemerkung", models.TextField(blank=True, max_length=1000, verbose_name="Bemerkung")),
                (
                    "eintrag",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="zeilen",
                        to="gleitung.eintrag",
                    ),
                ),
                (
                    "ersetzt",
                    models.ForeignKey(
                        blank=True,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="ersatz",
                        to="gleitung.zeile",
                    ),
                ),
                (
                    "meldung",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="zeilen",
                        to="gleitung.monatsmeldung",
                    ),
                ),
                (
                    "vertrag",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="meldezeilen",
                        to="vertrag.vertrag",
                    ),
                ),
            ],
            options={
                "ordering": ["pk"],
            },
        ),
        migrations.AddConstraint(
            model_name="eintrag",
            constraint=models.UniqueConstraint(fields=("vertrag", "nummer"), name="eintrag_nummer"),
        ),
        migrations.AddConstraint(
            model_name="eintrag",
            constraint=models.CheckConstraint(condition=models.Q(("faktor__gt", 0)), name="eintrag_faktor"),
        ),
        migrations.AddConstraint(
            model_name="eintrag",
            constraint=models.CheckConstraint(
                condition=models.Q(("zeitpunkt__in", ["einbau", "lieferung", "verwendung"])),
                name="eintrag_zeitpunkt",
            ),
        ),
        migrations.AddConstraint(
            model_name="eintrag",
            constraint=models.CheckConstraint(
                condition=models.Q(("treibstoff__in", ["", "bunker", "diesel"])), name="eintrag_treibstoff"
            ),
        ),
        migrations.AddConstraint(
            model_name="klausel",
            constraint=models.CheckConstraint(
                condition=models.Q(("art__in", ["225", "225a", "376-B"])), name="klausel_art"
            ),
        ),
        migrations.AddConstraint(
            model_name="klausel",
            constraint=models.CheckConstraint(
                condition=models.Q(("selbstbehalt_basis__in", ["saldo", "kalkulierter_preis"])),
                name="klausel_selbstbehalt",
            ),
        ),
        migrations.AddConstraint(
            model_name="monatsmeldung",
            constraint=models.UniqueConstraint(fields=("vertrag", "nummer"), name="meldung_nummer"),
        ),
        migrations.AddConstraint(
            model_name="monatsmeldung",
            constraint=models.CheckConstraint(
                condition=models.Q(
                    ("status__in", ["entwurf", "eingereicht", "angenommen", "zurueckgegeben"])
                ),
                name="meldung_status",
            ),
        ),
        migrations.AddConstraint(
            model_name="monatsmeldung",
            constraint=models.CheckConstraint(
                condition=models.Q(("art__in", ["meldung", "fehlanzeige", "berichtigung"])),
                name="meldung_art",
            ),
        ),
        migrations.AddConstraint(
            model_name="monatsmeldung",
            constraint=models.CheckConstraint(
                condition=models.Q(("herkunft__in", ["auftragnehmer", "papier", "auftraggeber"])),
                name="meldung_herkunft",
            ),
        ),
        migrations.AddConstraint(
            model_name="zeile",
            constraint=models.UniqueConstraint(fields=("meldung", "nr"), name="meldezeile_nr"),
        ),
        migrations.AddConstraint(
            model_name="zeile",
            constraint=models.CheckConstraint(
                condition=models.Q(("menge__gte", 0)), name="meldezeile_not_negative"
            ),
        ),
        migrations.AddConstraint(
            model_name="zeile",
            constraint=models.CheckConstraint(
                condition=models.Q(("bezug__in", ["lv", "stoff"])), name="meldezeile_bezug"
            ),
        ),
    ]
