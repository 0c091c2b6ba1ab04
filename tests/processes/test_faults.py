"""Real processes fail at the worst moment. Afterwards nothing is lost or doubled."""

import fcntl
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager

import pytest

from tests.grids import grid_data
from tests.processes import scenes
from tests.processes.installation import Visitor, kill, until
from tests.world import PASSWORD

STATEMENT_JOB = "SELECT status, attempts FROM documents_job WHERE kind = 'rechnung.pdf'"
ROWS = 3000


def visit(site, email):
    site.health()
    return Visitor(site.url).log_in(email, PASSWORD)


def order_payment(site):
    scene = site.call(scenes.invoice)
    site.start("web")
    visitor = visit(site, scene["anordnung"])

    def order():
        visitor.submit(scene["certify"], secret=PASSWORD)
        assert (visitor.status, visitor.path) == (200, scene["page"])

    return visitor, order


def assert_one_statement(site, attempts):
    until(lambda: site.query(STATEMENT_JOB)[0][0] in ("done", "failed"))
    assert site.query(STATEMENT_JOB) == [("done", attempts)]
    assert site.query("SELECT count(*) FROM documents_document WHERE sealed") == [(1,)]
    site.run("verify")


@contextmanager
def broken_store(site):
    """A file in the folder's place stops even root from writing."""
    folder, aside = site.data / "documents", site.data / "aside"
    folder.mkdir(exist_ok=True)
    folder.rename(aside)
    folder.touch()
    yield
    folder.unlink()
    aside.rename(folder)


def test_a_worker_killed_during_a_pdf_is_followed_by_one_that_finishes_it(site):
    _, order = order_payment(site)
    (site.data / "seal").mkdir(exist_ok=True)
    with (site.data / "seal/lock").open("w") as seal:
        fcntl.flock(seal, fcntl.LOCK_EX)  # holds the job between rendering and sealing
        worker = site.start("worker")
        order()
        until(lambda: site.query(STATEMENT_JOB) == [("running", 1)])
        pulses = set()
        until(
            lambda: (
                pulses.update(site.query("SELECT touched_at FROM documents_job WHERE status = 'running'"))
                or len(pulses) > 14
            )
        )
        assert site.query(STATEMENT_JOB) == [("running", 1)], "a slow job was taken for a dead one"
        kill(worker)
    site.start("worker")
    assert_one_statement(site, attempts=2)


def test_an_approval_without_redis_stands_and_is_sealed_when_redis_returns(site, redis):
    _, order = order_payment(site)
    site.start("worker")
    until(lambda: site.health()["status"] == "ok")
    kill(redis)
    order()
    assert site.query(STATEMENT_JOB) == [("queued", 0)]
    assert site.health().items() >= {"status": "degraded", "broker": False}.items()
    site.start_redis()
    assert_one_statement(site, attempts=1)


def test_a_failed_write_to_the_store_is_explained_and_can_be_repeated(site):
    visitor, order = order_payment(site)
    site.start("worker")
    with broken_store(site):
        order()
        until(lambda: site.query(STATEMENT_JOB) == [("failed", 1)])
        assert "ließ sich nicht in die Dokumentenablage schreiben" in visitor.open(visitor.path)
        assert site.health()["status"] == "down"
    assert site.query("SELECT count(*) FROM documents_document WHERE sealed") == [(0,)]
    ((job,),) = site.query("SELECT id FROM documents_job WHERE kind = 'rechnung.pdf'")
    visitor.post(f"/auftraege/{job}/wiederholen/", visitor.form(visitor.path))
    assert_one_statement(site, attempts=1)


def test_a_web_process_killed_during_an_import_saves_all_or_nothing(site):
    scene = site.call(scenes.contract)
    web = site.start("web")
    visitor = visit(site, scene["an"])
    table = "OZ;Monat;Menge;Einheit;Beleg\n" + "".join(f"01.0010;08/2013;0,01;t;W{n}\n" for n in range(ROWS))
    page = f"/vertraege/{scene['vertrag']}/hochladen/?art=monatsmeldung"
    with broken_store(site):
        assert "Es wurde nichts gespeichert" in visitor.upload(page, "meldung.csv", table.encode())
    visitor.upload(page, "meldung.csv", table.encode())
    preview, fields = visitor.path, visitor.form(visitor.path)
    # Confirming stores the file once more, as its transaction's first step.
    (stored,) = site.data.glob("documents/*/*")
    written = stored.stat().st_mtime_ns
    with ThreadPoolExecutor() as pool:
        request = pool.submit(visitor.post, preview, fields)
        until(lambda: stored.stat().st_mtime_ns != written or request.done())
        kill(web)
        with pytest.raises(OSError):
            request.result()
    imported = "SELECT count(*) FROM gleitung_zeile WHERE beleg LIKE 'W%'"
    assert site.query(imported) == [(0,)]

    site.start("web")
    site.health()
    for _ in range(2):
        visitor.post(preview, fields)
    assert site.query(imported) == [(ROWS,)]
    assert site.query("SELECT count(*) FROM documents_document WHERE purpose = 'original'") == [(1,)]
    site.run("verify")


def test_of_two_people_who_save_one_draft_at_once_one_is_told_and_keeps_the_input(site):
    emails, page = site.call(scenes.draft_sheet)
    site.start("web")
    visitors = {f"Widerlager {n}": visit(site, email) for n, email in enumerate(emails)}
    forms = {
        ort: visitor.form(page)
        | {"datum": "31.07.2013", "monat": "07/2013", "ort": ort}
        | grid_data([{"position": "01.0010", "text": ort, "ansatz": "7"}])
        for ort, visitor in visitors.items()
    }
    with ThreadPoolExecutor() as pool:
        answers = dict(
            zip(forms, pool.map(lambda ort: visitors[ort].post(page, forms[ort]), forms), strict=True)
        )
    (refused,) = [ort for ort, answer in answers.items() if "Jemand anderes" in answer]
    assert f'value="{refused}"' in answers[refused]
    (saved,) = set(answers) - {refused}
    assert site.query("SELECT ort FROM mengen_nachweis") == [(saved,)]
    assert site.query("SELECT text FROM aufmass_messung") == [(saved,)]
    site.run("verify")
