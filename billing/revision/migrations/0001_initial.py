import django.db.models.deletion
import django.utils.timezone
from django.conf import settings
from django.db import migrations, models


class Migration(migrations.Migration):
    initial = True

    dependencies = [
        ("mengen", "0002_initial"),
        ("rechnung", "0001_initial"),
        ("vertrag", "0001_initial"),
        migrations.swappable_dependency(settings.AUTH_USER_MODEL),
    ]

    operations = [
        migrations.CreateModel(
            name="Bemerkung",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("text", models.TextField(max_length=8000)),
                ("person", models.CharField(max_length=200)),
                ("time", models.DateTimeField(default=django.utils.timezone.now)),
                ("nummer", models.PositiveIntegerField()),
                (
                    "nachweis",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="mengen.nachweis",
                    ),
                ),
                (
                    "rechnung",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="rechnung.rechnung",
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
                (
                    "vertrag",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="bemerkungen",
                        to="vertrag.vertrag",
                    ),
                ),
            ],
            options={
                "ordering": ["pk"],
            },
        ),
        migrations.CreateModel(
            name="Antwort",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("text", models.TextField(max_length=8000)),
                ("person", models.CharField(max_length=200)),
                ("time", models.DateTimeField(default=django.utils.timezone.now)),
                (
                    "status",
                    models.CharField(
                        choices=[
                            ("offen", "offen"),
                            ("beantwortet", "beantwortet"),
                            ("erledigt", "erledigt"),
                        ],
                        max_length=12,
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
                (
                    "bemerkung",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="antworten",
                        to="revision.bemerkung",
                    ),
                ),
            ],
            options={
                "ordering": ["pk"],
            },
        ),
        migrations.AddConstraint(
            model_name="bemerkung",
            constraint=models.UniqueConstraint(fields=("vertrag", "nummer"), name="bemerkung_nummer"),
        ),
        migrations.AddConstraint(
            model_name="bemerkung",
            constraint=models.CheckConstraint(
                condition=models.Q(("rechnung", None), ("nachweis", None), _connector="OR"),
                name="bemerkung_one_topic",
            ),
        ),
        migrations.AddConstraint(
            model_name="antwort",
            constraint=models.CheckConstraint(
                condition=models.Q(("status__in", ["offen", "beantwortet", "erledigt"])),
                name="antwort_status",
            ),
        ),
    ]
