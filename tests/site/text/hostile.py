"""A text that would do harm wherever it were taken for anything but text, put into every text field."""

from contextlib import contextmanager

import pytest
from django.apps import apps
from django.db import models

from foundation.documents import store
from foundation.documents.store import safe_name

TAG = "<x-y>"
HOSTILE = (
    f"=\"'{TAG}"
    "{{'ausge'|add:'wertet'}}{% x %}\r\nBcc: x@example.org\r\n../..\\ &amp; ]]> $\\frac{$ %s {0} \x0b\x1b "
)
EVALUATED = "ausgewertet"

BY_THE_APPLICATION = {
    "accounts.User": "password email",
    "accounts.RecoveryCode": "sha256",
    "aufmass.Mengenberechnung": "ausgabe bekannt",
    # A formula is parsed; the rest is what working it out found.
    "aufmass.Messung": "ansatz",
    "aufmass.Rechenzeile": "adresse gruppe ansatz korrektur unsicher hinweis fremd",
    "documents.Document": "akte purpose name suffix sha256 subject_type",
    "documents.Job": "kind title error subject_type",
    "gleitung.Zeile": "oz stoff einheit",
    "imports.Upload": "akte art result_url subject_type",
    "journal.Chain": "akte head",
    "journal.Entry": "akte person text data previous hash subject_type",
    "mengen.Buchung": "zeile text dritter",
    "mengen.Nachweis": "art",
    "preise.Reihe": "name basis",
    "preise.Wert": "kennzeichen",
    "rechnung.Rechnung": "freigabe_von summen",
    "rechnung.Stand": "content_hash daten",
    "vergabe.StoffPosition": "oz",
    "vertrag.Abschnitt": "oz sort_key",
    "vertrag.Position": "oz sort_key",
    "stundenlohn.Stundenzeile": "einheit",
    "wiegeschein.Wiegeschein": "einheit abfallschluessel nummer_key fahrzeug_key",
    "workflow.Vermerk": "action text person content_hash subject_type",
}
"""Keys, hashes, values of a checked form, and copies of other fields. All other text is a user's."""

MEANS_SOMETHING_WHEN_EMPTY = {"dritter", "nachunternehmer", "ausschluss", "aufgehoben"}
UNITS_THAT_RULES_READ = {"t", "h"}


def text_fields():
    for model in apps.get_models():
        if model.__module__.partition(".")[0] in ("foundation", "contracts", "billing"):
            own = BY_THE_APPLICATION.get(model._meta.label, "").split()
            for field in model._meta.local_concrete_fields:
                is_text = isinstance(field, models.CharField | models.TextField) and not field.choices
                if is_text and field.name not in own:
                    yield field


def spoiled(text, length):
    """Filled up with one long word. The text stays at the end, so that different texts stay different."""
    length = min(length or 300, 300)
    kept = text[-min(length // 2, 40) :]
    return HOSTILE[: length - len(kept)].ljust(length - len(kept), "W") + kept


@contextmanager
def spoiling(too_long):
    """Spoils each user's text and file name as it is saved, and notes in `too_long` what PostgreSQL would refuse."""
    fields, pre_save = set(text_fields()), models.Field.pre_save

    def spoil(field, row, add):
        value = pre_save(field, row, add)
        kept = (
            {"", *UNITS_THAT_RULES_READ}
            if field.name in MEANS_SOMETHING_WHEN_EMPTY
            else UNITS_THAT_RULES_READ
        )
        if field in fields and TAG not in value and value not in kept:
            value = spoiled(value, field.max_length)
            setattr(row, field.attname, value)
        elif isinstance(field, models.CharField) and len(value or "") > field.max_length:
            too_long.add(str(field))
        return value

    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(models.Field, "pre_save", spoil)
        patch.setattr(store, "safe_name", lambda name: safe_name(spoiled(name, 200)))
        yield
