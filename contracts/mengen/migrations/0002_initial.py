import django.db.models.deletion
from django.db import migrations, models


class Migration(migrations.Migration):
    initial = True

    dependencies = [
        ("mengen", "0001_initial"),
        ("vertrag", "0001_initial"),
    ]

    operations = [
        migrations.AddField(
            model_name="buchung",
            name="position",
            field=models.ForeignKey(
                on_delete=django.db.models.deletion.PROTECT, related_name="buchungen", to="vertrag.position"
            ),
        ),
        migrations.AddField(
            model_name="buchung",
            name="storno_von",
            field=models.OneToOneField(
                null=True,
                on_delete=django.db.models.deletion.PROTECT,
                related_name="storno",
                to="mengen.buchung",
            ),
        ),
        migrations.AddField(
            model_name="buchung",
            name="vertrag",
            field=models.ForeignKey(
                on_delete=django.db.models.deletion.PROTECT, related_name="buchungen", to="vertrag.vertrag"
            ),
        ),
        migrations.AddField(
            model_name="nachweis",
            name="ersetzt",
            field=models.ForeignKey(
                blank=True,
                null=True,
                on_delete=django.db.models.deletion.PROTECT,
                related_name="ersatz",
                to="mengen.nachweis",
            ),
        ),
        migrations.AddField(
            model_name="nachweis",
            name="vertrag",
            field=models.ForeignKey(
                on_delete=django.db.models.deletion.PROTECT, related_name="nachweise", to="vertrag.vertrag"
            ),
        ),
        migrations.AddField(
            model_name="buchung",
            name="nachweis",
            field=models.ForeignKey(
                on_delete=django.db.models.deletion.PROTECT, related_name="buchungen", to="mengen.nachweis"
            ),
        ),
        migrations.AddField(
            model_name="anlage",
            name="nachweis",
            field=models.ForeignKey(
                on_delete=django.db.models.deletion.PROTECT, related_name="anlagen", to="mengen.nachweis"
            ),
        ),
        migrations.AddIndex(
            model_name="nachweis",
            index=models.Index(fields=["vertrag", "status"], name="mengen_nach_vertrag_a9a9aa_idx"),
        ),
        migrations.AddConstraint(
            model_name="nachweis",
            constraint=models.UniqueConstraint(fields=("vertrag", "art", "nummer"), name="nachweis_nummer"),
        ),
        migrations.AddConstraint(
            model_name="nachweis",
            constraint=models.UniqueConstraint(
                condition=models.Q(("status", "verworfen"), _negated=True),
                fields=("ersetzt",),
                name="nachweis_ersatz",
            ),
        ),
        migrations.AddConstraint(
            model_name="nachweis",
            constraint=models.CheckConstraint(
                condition=models.Q(
                    ("status__in", ["entwurf", "wartet_ag", "wartet_an", "unterzeichnet", "verworfen"])
                ),
                name="nachweis_status",
            ),
        ),
        migrations.AddConstraint(
            model_name="nachweis",
            constraint=models.CheckConstraint(
                condition=models.Q(("partei__in", ["ag", "an"])), name="nachweis_partei"
            ),
        ),
        migrations.AddIndex(
            model_name="buchung",
            index=models.Index(
                fields=["vertrag", "position", "datum", "menge"], name="mengen_buch_vertrag_47c513_idx"
            ),
        ),
    ]
