import django.db.models.deletion
import django.utils.timezone
from django.db import migrations, models


class Migration(migrations.Migration):
    initial = True

    dependencies = [
        ("mengen", "0002_initial"),
        ("vertrag", "0001_initial"),
    ]

    operations = [
        migrations.CreateModel(
            name="Stundenlohnzettel",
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
                ("leistung", models.CharField(max_length=500, verbose_name="Art der Leistung")),
                (
                    "rueckgabe",
                    models.DateField(
                        editable=False, null=True, verbose_name="Kopie des Papiers zurückgegeben am"
                    ),
                ),
                (
                    "fristablauf",
                    models.DateField(editable=False, null=True, verbose_name="anerkannt mit Ablauf des"),
                ),
            ],
            options={
                "verbose_name": "Stundenlohnzettel",
            },
            bases=("mengen.nachweis",),
        ),
        migrations.CreateModel(
            name="Einwendung",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("durchgang", models.PositiveSmallIntegerField()),
                ("nr", models.PositiveIntegerField(verbose_name="Zeile")),
                (
                    "anerkannt",
                    models.DecimalField(decimal_places=3, max_digits=15, verbose_name="anerkannte Menge"),
                ),
                ("grund", models.CharField(max_length=500, verbose_name="Grund")),
                ("person", models.CharField(max_length=200)),
                ("time", models.DateTimeField(default=django.utils.timezone.now)),
                (
                    "zettel",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="einwendungen",
                        to="stundenlohn.stundenlohnzettel",
                    ),
                ),
            ],
            options={
                "ordering": ["pk"],
                "constraints": [
                    models.CheckConstraint(condition=models.Q(("anerkannt__gte", 0)), name="einwendung_menge")
                ],
            },
        ),
        migrations.CreateModel(
            name="Stundenzeile",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("nr", models.PositiveIntegerField()),
                (
                    "art",
                    models.CharField(
                        choices=[
                            ("arbeit", "Arbeitskraft"),
                            ("geraet", "Gerät"),
                            ("stoff", "Stoff"),
                            ("transport", "Fuhr-/Ladeleistung"),
                            ("vorhaltung", "Vorhaltung"),
                            ("sonderkosten", "Sonderkosten"),
                        ],
                        default="arbeit",
                        max_length=12,
                        verbose_name="Art",
                    ),
                ),
                ("bezeichnung", models.CharField(max_length=200, verbose_name="Name oder Bezeichnung")),
                (
                    "merkmal",
                    models.CharField(blank=True, max_length=200, verbose_name="Lohngruppe oder Kenngröße"),
                ),
                ("menge", models.DecimalField(decimal_places=3, max_digits=15, verbose_name="Menge")),
                ("einheit", models.CharField(blank=True, max_length=20, verbose_name="Einheit")),
                (
                    "position",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="stundenzeilen",
                        to="vertrag.position",
                    ),
                ),
                (
                    "zettel",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="zeilen",
                        to="stundenlohn.stundenlohnzettel",
                    ),
                ),
            ],
            options={
                "ordering": ["nr"],
                "constraints": [
                    models.UniqueConstraint(fields=("zettel", "nr"), name="stundenzeile_nr"),
                    models.CheckConstraint(condition=models.Q(("menge__gt", 0)), name="stundenzeile_menge"),
                    models.CheckConstraint(
                        condition=models.Q(
                            (
                                "art__in",
                                ["arbeit", "geraet", "stoff", "transport", "vorhaltung", "sonderkosten"],
                            )
                        ),
                        name="stundenzeile_art",
                    ),
                ],
            },
        ),
    ]
