import hashlib
import json
from dataclasses import replace
from io import BytesIO

import pytest
from pyhanko.pdf_utils.incremental_writer import IncrementalPdfFileWriter

from billing.revision.verification import check_file, dossier, manifest
from billing.revision.verification.manifest import JOURNAL_NAME, JSON_NAME, PDF_NAME
from foundation.documents.pdf.check import embedded_files
from foundation.documents.pdf.seal import ensure_seal
from tests.billing.revision.files import check, flipped, packed, problems, sealed_with, unpacked

GLEITUNG = "15.638,00\xa0€"


def resealed(members, folder=None):
    """A Prüfakte whose manifest was made to fit its files by somebody who holds a seal."""
    listed = manifest.decode(embedded_files(members[PDF_NAME])[JSON_NAME])
    fitting = tuple(
        replace(each, size=len(members[each.name]), sha256=hashlib.sha256(members[each.name]).hexdigest())
        for each in listed.dateien
    )
    pdf = sealed_with({JSON_NAME: manifest.encode(replace(listed, dateien=fitting))}, folder)
    return packed((members | {PDF_NAME: pdf}).items())


def statement_in(members):
    return next(name for name in members if name.startswith("Abrechnungen/"))


def test_a_statement_is_recomputed(sealed):
    report = check(sealed.statement)
    facts = dict(report.facts)
    assert report.problems == []
    assert facts["Stoffpreisgleitung netto, nachgerechnet"] == GLEITUNG
    assert facts["Vertrauenswürdig"] == "ja"


def test_other_sealed_pdfs_pass_and_name_what_they_embed(sealed):
    record, meldung = check(sealed.record), check(sealed.meldung)
    assert record.problems == meldung.problems == []
    assert "Prüfsumme von nachweis.json" in dict(record.facts)
    assert "Stoffpreisgleitung des eingebetteten Falls, netto" in dict(meldung.facts)


@pytest.mark.parametrize("share", [0.01, 0.5, 0.9, 0.999])
def test_one_changed_byte_in_a_pdf_fails(sealed, share):
    assert problems(flipped(sealed.statement, int(len(sealed.statement) * share)))


def test_a_later_addition_to_a_pdf_fails(sealed):
    writer, updated = IncrementalPdfFileWriter(BytesIO(sealed.statement)), BytesIO()
    writer.update_root()
    writer.write(updated)
    assert "hinzugefügt" in problems(updated.getvalue())
    assert "hinzugefügt" in problems(sealed.statement + b"\n")


def test_a_foreign_seal_of_the_same_name_fails_until_its_certificate_is_trusted(sealed, tmp_path):
    foreign = ensure_seal(tmp_path, "Bauamt")
    pdf = sealed_with(embedded_files(sealed.statement) | {"zertifikat.pem": foreign.pem}, tmp_path)
    assert "keinem vertrauenswürdigen Zertifikat" in problems(pdf)
    assert check_file(BytesIO(pdf), [foreign.pem]).problems == []
    assert "keinem vertrauenswürdigen" in problems(resealed(unpacked(sealed.pruefakte), tmp_path))


@pytest.mark.parametrize(
    ("value", "cause"), [("1.00", "Zahlbetrag: ausgewiesen 1,00"), ("NaN", ""), ("1e999999", "")]
)
def test_a_sealed_amount_that_does_not_follow_from_its_inputs_fails(sealed, value, cause):
    attachments = embedded_files(sealed.statement)
    data = json.loads(attachments["rechnung.json"])
    data["ergebnis"]["zahlbetrag"] = value
    report = check(sealed_with(attachments | {"rechnung.json": json.dumps(data).encode()}))
    assert cause in report.problems[0]
    assert "Zahlbetrag, nachgerechnet" not in dict(report.facts)


def test_the_embedded_case_must_be_the_one_that_was_billed(sealed):
    attachments = embedded_files(sealed.statement)
    case = json.loads(attachments.pop("gleitung.json"))
    assert "gleitung.json fehlt" in problems(sealed_with(attachments))
    case["leistungen"].pop()
    assert "nicht der Fall" in problems(
        sealed_with(attachments | {"gleitung.json": json.dumps(case).encode()})
    )


def test_a_pruefakte_passes_also_when_packed_again(sealed):
    report = check(sealed.pruefakte)
    assert report.problems == []
    assert GLEITUNG in dict(report.facts)["Rechnung, nachgerechnet"]
    assert dict(report.facts)["Gültig gesiegelte PDF-Dateien"] == "3"
    assert problems(packed([("Listen/", b""), *unpacked(sealed.pruefakte).items()])) == ""


@pytest.mark.parametrize("at", [10, 5000, -70, -1])
def test_one_changed_byte_in_a_pruefakte_fails_even_between_its_files(sealed, at):
    assert problems(flipped(sealed.pruefakte, at % len(sealed.pruefakte)))


def test_a_pruefakte_whose_comment_length_is_zeroed_fails(sealed):
    data = sealed.pruefakte
    assert "Prüfsumme in seinem Kommentar" in problems(data[:-66] + b"\0" + data[-65:])


def test_a_changed_missing_extra_or_duplicate_file_fails(sealed):
    members, name = unpacked(sealed.pruefakte), "Listen/Mengenbuch.xlsx"
    rest = [each for each in members.items() if each[0] != name]
    assert (
        problems(packed([*rest, (name, flipped(members[name], 99))])) == f"{name}: Die Datei wurde verändert."
    )
    assert problems(packed(rest)) == f"{name}: Die Datei fehlt."
    assert problems(packed([*members.items(), ("x.txt", b"")])) == "x.txt: Die Datei steht nicht im Manifest."
    assert problems(packed([(name, b"x"), *members.items()])) == f"{name}: Die Datei ist mehrfach enthalten."


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        (lambda rows: [rows[0].replace(b"Verwaltung", b"Niemand"), *rows[1:]], "Eintrag 1: Der Inhalt"),
        (lambda rows: [rows[0], *rows[2:]], "Eintrag 2: Er fehlt"),
        (lambda rows: rows[:-1], "Das Ende der Kette"),
        (lambda rows: [b"{\n", *rows[1:]], "nicht lesbar"),
    ],
)
def test_an_altered_journal_fails_even_under_a_valid_manifest(sealed, change, cause):
    members = unpacked(sealed.pruefakte)
    members[JOURNAL_NAME] = b"".join(change(members[JOURNAL_NAME].splitlines(keepends=True)))
    assert cause in problems(resealed(members))


def test_a_statement_that_the_journal_does_not_know_fails(sealed):
    members, attachments = unpacked(sealed.pruefakte), embedded_files(sealed.statement)
    attachments["rechnung.json"] += b" "
    members[statement_in(members)] = sealed_with(attachments)
    assert "keine Anordnung mit diesem Inhalt" in problems(resealed(members))


def test_a_zip_bomb_is_not_unpacked(sealed, monkeypatch):
    members, opened, chunks = unpacked(sealed.pruefakte), [], dossier._chunks
    monkeypatch.setattr(dossier, "_chunks", lambda zip_, name: opened.append(name) or chunks(zip_, name))
    bomb = bytes(2_000_000)
    assert "verändert" in problems(packed((members | {JOURNAL_NAME: bomb, "mehr": bomb}).items()))
    assert PDF_NAME in opened and not {JOURNAL_NAME, "mehr"} & set(opened)
    monkeypatch.setattr(dossier.limits, "MAX_FILE_BYTES", 1_000_000)
    assert "Obergrenze" in problems(packed([(PDF_NAME, bomb)]))
    monkeypatch.setattr(dossier, "MAX_FILES", 5)
    assert "Einträge" in problems(sealed.pruefakte)


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        (b"", "leer"),
        (b"Text", "weder"),
        (b"PK\x03\x04kurz", "beschädigt"),
        (packed([("a", b"")]), "Manifest.pdf“ fehlt"),
    ],
    ids=["empty", "text", "cut", "other zip"],
)
def test_other_files_are_refused(data, cause):
    assert cause in problems(data)
