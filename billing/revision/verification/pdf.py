"""One sealed PDF: its seal, and the figures recomputed from what it embeds."""

import hashlib
import json
from collections.abc import Sequence
from dataclasses import dataclass, field
from zoneinfo import ZoneInfo

from billing.gleitung import klausel
from billing.rechnung.berechnung import statement
from billing.revision.verification import manifest
from billing.revision.verification.report import Report
from foundation.documents.pdf.check import SealReport, check_seal, embedded_files
from foundation.errors import Refusal
from foundation.german import day, euro

CASE_NAME = "gleitung.json"
GERMAN_TIME = ZoneInfo("Europe/Berlin")


@dataclass
class CheckedPdf:
    report: Report
    attachments: dict[str, bytes] = field(default_factory=dict)
    figures: str = ""
    """For a statement whose figures hold: its name, Zahlbetrag and Gleitung in one line."""


def check_pdf(pdf: bytes, trusted: Sequence[bytes]) -> CheckedPdf:
    seal = check_seal(pdf, trusted)
    checked = CheckedPdf(_about_seal(seal))
    if seal.intact and seal.covers_whole_file:
        try:
            checked.attachments = embedded_files(pdf)
            _check_attachments(checked)
        except Refusal as refusal:
            checked.report.problems += refusal.messages
        except (ArithmeticError, ValueError, RecursionError):
            checked.report.problems.append("Mit den eingebetteten Daten lässt sich nicht rechnen.")
    return checked


def _about_seal(seal: SealReport) -> Report:
    report = Report(problems=list(seal.problems))
    if not seal.fingerprint:
        return report
    whole = seal.intact and seal.covers_whole_file
    report.add("Siegel", "unversehrt, deckt die ganze Datei ab" if whole else "gebrochen")
    report.add("Zertifikat", seal.signer)
    report.add("Fingerabdruck (SHA-256)", seal.fingerprint)
    report.add("Vertrauenswürdig", "ja" if seal.trusted else "nein")
    if seal.signed_at:
        report.add("Gesiegelt am", f"{seal.signed_at.astimezone(GERMAN_TIME):%d.%m.%Y %H:%M} Uhr")
    return report


def _check_attachments(checked: CheckedPdf) -> None:
    report, attachments = checked.report, checked.attachments
    for name, data in attachments.items():
        report.add(f"Prüfsumme von {name}", hashlib.sha256(data).hexdigest())
    if statement.FILE_NAME in attachments:
        _check_statement(checked)
    elif CASE_NAME in attachments:
        result = klausel.compute(klausel.load_case(attachments[CASE_NAME]))
        report.add("Stoffpreisgleitung des eingebetteten Falls, netto", euro(result.erstattung))
    elif manifest.JSON_NAME in attachments:
        report.notes.append(
            "Das ist nur das Manifest einer Prüfakte. Ihre Dateien prüfen Sie mit dem ganzen ZIP-Archiv."
        )


def _check_statement(checked: CheckedPdf) -> None:
    report, case = checked.report, checked.attachments.get(CASE_NAME)
    stated = statement.decode(checked.attachments[statement.FILE_NAME])
    head, result = stated.kopf, stated.ergebnis
    name = f"Nr. {head.nummer} vom {day(head.datum)}"
    report.add("Vertrag", head.vertrag)
    report.add("Rechnung", name)
    differences = statement.recompute(stated)
    if (None if case is None else json.loads(case)) != stated.gleitung:
        differences.append(f"{CASE_NAME} fehlt oder ist nicht der Fall, der in {statement.FILE_NAME} steht.")
    report.problems += differences
    if differences:
        return
    checked.figures = f"{name}: Zahlbetrag {euro(result.zahlbetrag)}"
    if stated.gleitung:
        checked.figures += f", Stoffpreisgleitung netto {euro(result.gleitung)}"
        report.add("Stoffpreisgleitung netto, nachgerechnet", euro(result.gleitung))
    report.add("Zahlbetrag, nachgerechnet", euro(result.zahlbetrag))
