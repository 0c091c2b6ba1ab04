import pytest

from foundation.documents import mail, queue, store
from foundation.documents.models import Job
from foundation.errors import Refusal


@pytest.fixture
def handler(monkeypatch):
    return lambda function: monkeypatch.setitem(queue.HANDLERS, "test", function)


def test_a_file_is_served_to_those_who_see_its_subject(world, client_of):
    url = store.save(world.bau, world.vertrag, 'a/"b"\r\n.html', b"<script>", "anlage").get_absolute_url()
    response = client_of(world.an).get(url)
    assert response.getvalue() == b"<script>"
    assert response["Content-Disposition"] == 'attachment; filename="a__b_.html"'
    assert response["Content-Type"] == "application/octet-stream"
    assert client_of(world.other_contractor()).get(url).status_code == 404


def test_an_internal_file_is_hidden_from_the_contractor(world, client_of):
    url = store.save(world.bau, world.vertrag, "a.txt", b"x", "anlage", internal=True).get_absolute_url()
    assert [client_of(user).get(url).status_code for user in (world.an, world.revision)] == [404, 200]


def test_a_changed_file_is_never_served(world):
    document = store.save(world.bau, world.vertrag, "a.txt", b"as stored", "anlage")
    store.path(document).write_bytes(b"changed")
    with pytest.raises(Refusal, match="verändert"):
        store.read(document)


def test_a_job_delivered_twice_makes_one_file(world, handler):
    handler(lambda job, progress: queue.Output("a.pdf", b"%PDF-", "test"))
    job = queue.enqueue(world.bau, world.vertrag, "test", "Test")
    queue.run(job.pk)
    queue.run(job.pk)
    assert [document.name for document in store.of(world.vertrag)] == ["a.pdf"]


def test_a_failed_job_says_why_and_can_be_tried_again(world, handler, client_of):
    def refuse(job, progress):
        raise Refusal("Das Siegel ist abgelaufen.")

    handler(refuse)
    job, client = queue.enqueue(world.bau, world.vertrag, "test", "Test"), client_of(world.bau)
    queue.run_pending()
    assert "Das Siegel ist abgelaufen." in client.get(f"/auftraege/{job.pk}/").text
    handler(lambda job, progress: None)
    client.post(f"/auftraege/{job.pk}/wiederholen/")
    queue.run_pending()
    assert Job.objects.get().status == "done"


def test_a_reminder_is_mailed_once_with_a_one_line_subject(world, mailoutbox):
    for _ in range(2):
        mail.send(world.vertrag, [world.bau], "Frist\nBcc: x", "Text", link="/a/", once="frist")
        queue.run_pending()
    assert [(sent.subject, sent.to) for sent in mailoutbox] == [("Frist Bcc: x", [world.bau.email])]
