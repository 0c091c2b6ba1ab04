from dataclasses import replace
from functools import cache
from importlib import import_module
from importlib.util import find_spec
from typing import Any

from django.apps import apps
from django.db import transaction
from django.shortcuts import resolve_url

from foundation.accounts.access import begin, denied
from foundation.accounts.models import User
from foundation.db.rows import about, fresh
from foundation.documents import store
from foundation.errors import Refusal
from foundation.imports.importer import Importer, Source
from foundation.imports.models import Upload
from foundation.journal import services as journal


@cache
def importers() -> dict[str, Importer]:
    names = [f"{app.name}.importers" for app in apps.get_app_configs()]
    return {each.art: each for name in names if find_spec(name) for each in import_module(name).IMPORTERS}


def _for_target(target: Any) -> list[Importer]:
    return [each for each in importers().values() if each.target == target._meta.label_lower]


def open_to(user: User, target: Any) -> list[Importer]:
    roles = target.roles_of(user)
    offered = [each for each in _for_target(target) if roles & set(each.roles)]
    if not offered:
        raise denied(dict.fromkeys(role for each in _for_target(target) for role in each.roles))
    return offered


def _choose(user: User, target: Any, data: bytes, expected: str) -> Importer:
    """The content decides. Where it fits nothing, the expected reader is the one to say why."""
    offered = open_to(user, target)
    wanted = [each for each in offered if each.art == expected or len(offered) == 1]
    for each in dict.fromkeys([*wanted, *offered]):
        if each.recognises(data):
            return each
    if wanted:
        return wanted[0]
    known = "; ".join(f"{each.title} ({each.formats})" for each in offered)
    raise Refusal(
        f"Das Format der Datei wurde nicht erkannt. Hier können Sie hochladen: {known}.", field="file"
    )


def receive(user: User, target: Any, name: str, data: bytes, expected: str = "") -> Upload:
    importer = _choose(user, target, data, expected)
    with transaction.atomic():
        upload = Upload.objects.create(akte=target.akte, art=importer.art, user=user, **about(target))
        store.save(user, upload, name, data, "upload")
    return upload


def source_of(upload: Upload, decimal_sign: str | None = None) -> Source:
    document = upload.document
    return Source(upload.user, upload.subject, document, store.read(document), decimal_sign=decimal_sign)


@transaction.atomic
def confirm(upload: Upload, options: dict[str, Any] | None = None, decimal_sign: str | None = None) -> str:
    """Save all of the file or nothing. Confirming twice saves once."""
    importer = importers()[upload.art]
    source = source_of(upload, decimal_sign)
    target = begin(upload.user, source.target, *importer.roles)
    upload = fresh(upload)
    if upload.status == Upload.Status.PREVIEW:
        name = source.document.name
        original = store.save(upload.user, target, name, source.data, "original", internal=importer.internal)
        journal.record(
            upload.user, target, f"{importer.title} aus „{name}“ eingelesen.", sha256=original.sha256
        )
        result = importer.commit(replace(source, target=target, document=original, options=options or {}))
        upload.status, upload.result_url = Upload.Status.CONFIRMED, resolve_url(result)
        upload.save()
    return upload.result_url
