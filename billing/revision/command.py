"""`stoffpreis verify`. With a file it loads no Django and writes nothing."""

import os
from codecs import BOM_UTF16_BE, BOM_UTF16_LE
from pathlib import Path

from billing.revision.verification import Report, check_file
from foundation.documents.pdf.certificates import load_certificates
from foundation.documents.pdf.seal import known_certificates
from foundation.errors import Refusal
from foundation.places import data_dir
from foundation.terminal import Parser, naming, one_line, read_file

_TRUST_ADVICE = "Stammt das Zertifikat von der Behörde, geben Sie es mit --trust CERT.pem an."


def _certificate(path: Path) -> bytes:
    with naming(path):
        data = read_file(path)
        if data.startswith((BOM_UTF16_LE, BOM_UTF16_BE)):  # as PowerShell saves what a command prints
            data = data.decode("utf-16", errors="replace").encode()
        load_certificates(data)
    return data


def _check_file(path: Path, trusted: list[bytes]) -> Report:
    notes = []
    try:
        trusted = [*trusted, *known_certificates(data_dir() / "seal")]
    except PermissionError:
        notes.append(f"Die Zertifikate in {data_dir()} sind für dieses Konto nicht lesbar.")
    with path.open("rb") as file:
        report = check_file(file, trusted)
    if ("Vertrauenswürdig", "nein") in report.facts and ("Siegel", "gebrochen") not in report.facts:
        notes.append(_TRUST_ADVICE)
    report.notes += notes
    return report


def _check_installation(trusted: list[bytes]) -> Report:
    if not os.environ.get("DATABASE_URL", "").strip() and not (data_dir() / "stoffpreis.sqlite3").exists():
        return Report(problems=["Hier liegt keine Installation (STOFFPREIS_DATA)."])
    import django

    django.setup()
    from billing.revision.installation import check_installation

    return check_installation(trusted)


def main(argv: list[str]) -> int:
    parser = Parser(
        "verify",
        "Prüft ein gesiegeltes PDF oder eine Prüfakte. Ohne DATEI prüft es die Installation.",
    )
    parser.add_argument("file", type=Path, nargs="?", metavar="DATEI")
    parser.add_argument(
        "--trust",
        type=Path,
        action="append",
        default=[],
        metavar="CERT.pem",
        help="vertraut auch diesem Zertifikat; mehrfach möglich",
    )
    options = parser.parse_args(argv)
    trusted = [_certificate(path) for path in options.trust]
    report = _check_file(options.file, trusted) if options.file else _check_installation(trusted)
    for label, value in [*report.facts, *(("Hinweis", note) for note in report.notes)]:
        print(one_line(f"{label}: {value}"))
    if report.problems:
        raise Refusal(one_line(f"{options.file or data_dir()}: {' '.join(report.first_problems)}"))
    print("Die Prüfung ist bestanden.")
    return 0
