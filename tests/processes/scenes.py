"""Functions that `Installation.call` runs inside an installation."""

from datetime import timedelta

from django.apps import apps
from django.core.management import call_command
from django.db import IntegrityError, connection
from django.urls import reverse
from django.utils import timezone

from contracts.vertrag.services.vertrag import add_member
from foundation.accounts.models import User
from foundation.accounts.roles import Role
from foundation.db import guards
from foundation.documents import mail, queue, store
from foundation.documents.models import Document, Job
from foundation.journal import services as journal
from foundation.journal.models import Chain
from tests import invoices, records
from tests.billing.gleitung import betonstahl
from tests.world import World


def contract(sealed=False):
    """A contract with a clause, and an accepted Monatsmeldung whose PDF waits for the worker."""
    call_command("migrate", verbosity=0)
    world = World()
    betonstahl.agree_clause(world)
    betonstahl.report(world)
    if sealed:
        queue.run_pending()
    people = {role: getattr(world, role).email for role in ("verwaltung", "bau", "an", "anordnung")}
    return people | {"vertrag": world.vertrag.pk, "behoerde": world.behoerde.pk}


def invoice():
    """A Schlussrechnung with Gleitung that waits for its Anordnung."""
    call_command("migrate", verbosity=0)
    world = World()
    invoices.build_bridge(world)
    invoices.accept_work(world)
    rechnung = invoices.certify(invoices.submit(world, "schluss"), world.bau, world.pruefung)
    Job.objects.all().delete()
    certify = reverse("rechnung:certify", args=[rechnung.pk])
    return {"anordnung": world.anordnung.email, "certify": certify, "page": rechnung.get_absolute_url()}


def draft_sheet():
    call_command("migrate", verbosity=0)
    world = World()
    colleague = world.user("Vertretung")
    add_member(world.verwaltung, world.vertrag, colleague, Role.BAUUEBERWACHUNG)
    return [world.bau.email, colleague.email], records.draft(world, {"01.0010": "5"}).edit_url()


def write_mail():
    call_command("migrate", verbosity=0)
    world = World()
    mail.send(world.vertrag, [world.bau], "Frist für Brücke", "Bitte prüfen.", link="/vertraege/1/")
    return world.bau.email


def keep_writing():
    user = User.objects.earliest("pk")
    end = timezone.now() + timedelta(minutes=5)
    while timezone.now() < end:
        document = store.save(user, user.behoerde, "a.txt", str(timezone.now()).encode(), "anlage")
        journal.record(user, user.behoerde, "Abgelegt.", sha256=document.sha256)


def everything():
    """Every value of every row, as Python shows it."""
    models = [
        model for model in apps.get_models(include_auto_created=True) if model._meta.app_label != "sessions"
    ]
    rows = {model._meta.label: model._base_manager.values() for model in models}
    return {label: sorted(map(_shown, found)) for label, found in rows.items()}


def _shown(value):
    """PostgreSQL keeps a JSON object's keys in an order of its own."""
    if isinstance(value, dict):
        return repr(sorted((key, _shown(each)) for key, each in value.items()))
    return repr([_shown(each) for each in value] if isinstance(value, list) else value)


def faults():
    for document in Document.objects.all():
        store.read(document)
    chains = Chain.objects.values_list("akte", flat=True)
    return guards.missing(connection) + [problem for akte in chains for problem in journal.problems(akte)]


def spend_a_user_id():
    user = User.objects.create(email="kurz@example.org", behoerde=User.objects.earliest("pk").behoerde)
    spent = user.pk
    user.delete()
    return spent


def flush():
    try:
        call_command("flush", interactive=False)
    except Exception as error:
        return isinstance(error.__cause__, IntegrityError)
    return False
