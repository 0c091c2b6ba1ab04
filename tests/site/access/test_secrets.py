"""What is internal to the authority, or another firm's, reaches the contractor by no way."""

import pytest
from django.urls import reverse

from contracts.mengen.models import Nachweis
from foundation.documents.models import Document, Job
from tests.site.access.scene import INTERNAL
from tests.site.access.table import CASES
from tests.site.access.visits import holds

pytestmark = pytest.mark.django_db

READABLE = [case for case in CASES if "N" in case.allowed and "GET" in case.methods]


def test_no_page_list_or_export_shows_the_contractor_anything_internal(scene, visit):
    urls = [case.url(scene) for case in READABLE]
    urls += [row.get_absolute_url() for row in (scene.received, scene.in_review, scene.their_invoice)]
    urls += [reverse("rechnung:export", args=[scene.received.pk])]
    urls += [row.get_absolute_url() for row in Nachweis.objects.all()]
    answers = {url + query: visit("N", url + query) for url in urls for query in ("", "?export=xlsx")}
    assert [url for url, response in answers.items() if holds(response.body, INTERNAL)] == []


def test_staff_do_read_those_texts(scene, visit):
    for row in (scene.received, scene.in_review, scene.approved, scene.our_draft, scene.note):
        assert holds(visit("R", row.get_absolute_url()).body, INTERNAL), row
    assert holds(
        visit("R", f"{reverse('mengen:nachweise', args=[scene.vertrag.pk])}?export=xlsx").body, INTERNAL
    )


def test_a_file_goes_to_revision_and_never_to_outsiders_or_with_internal_text_to_the_contractor(scene, visit):
    ours = Document.objects.filter(akte__in=[scene.vertrag.akte, scene.vergabe.akte, scene.behoerde.akte])
    received = set()
    for document in ours:
        url = document.get_absolute_url()
        assert {visit(who, url).status_code for who in "scfvr"} == {404}, document
        # An upload is its uploader's until it is confirmed; the contract then holds a copy.
        assert visit("R", url).status_code == (404 if document.purpose == "upload" else 200), document
        if (response := visit("N", url)).status_code == 200:
            received.add(document.purpose)
            assert document.akte == scene.vertrag.akte
            assert INTERNAL not in document.name
            assert not holds(response.body, INTERNAL), document
    assert {"abrechnung", "anlage", "original"} <= received


def test_no_job_is_shown_to_another_authority_and_no_mail_to_anyone(scene, visit):
    for job in Job.objects.all():
        url = reverse("documents:job", args=[job.pk])
        assert {visit(who, url).status_code for who in ("NRv" if job.kind == "mail" else "scvr")} == {404}


def test_no_mail_tells_the_contractor_anything_internal(scene):
    mails = [mail for mail in scene.mails if scene.world.an.email in mail.recipients()]
    assert mails
    assert [mail.subject for mail in mails if INTERNAL in mail.subject + mail.body] == []


def test_outsiders_get_no_mail_about_the_contract(scene):
    addressed = {address for mail in scene.mails for address in mail.recipients()}
    assert addressed.isdisjoint(scene.people[who].email for who in "scvr")
