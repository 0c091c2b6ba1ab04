"""`stoffpreis read`: what an import would read from a file."""

from pathlib import Path

from foundation.errors import Problem, ReadError
from foundation.tabular.table import AmbiguousDecimal
from foundation.terminal import Parser, columns, naming, one_line, print_json, read_file
from stoffpreis.commands.readings import READERS
from stoffpreis.commands.recognise import recognise

_SIGNS = {"komma": ",", "punkt": ".", ",": ",", ".": "."}


def main(argv: list[str]) -> int:
    parser = Parser("read", "Zeigt, was ein Import aus einer Datei liest. Der Inhalt bestimmt das Format.")
    parser.add_argument("file", type=Path, metavar="DATEI")
    parser.add_argument("--json", action="store_true", help="gibt JSON statt einer Tabelle aus")
    parser.add_argument("--art", choices=READERS, help="liest die Datei als diese Art")
    parser.add_argument(
        "--decimal", choices=_SIGNS, metavar="{komma,punkt}", help="das Dezimalzeichen für Zahlen wie 1.250"
    )
    options = parser.parse_args(argv)
    with naming(options.file):
        data = read_file(options.file)
        art = options.art or recognise(data)
        try:
            reading = READERS[art](data, _SIGNS.get(options.decimal))
        except AmbiguousDecimal as error:
            advice = Problem(
                "", "Das Dezimalzeichen lässt sich mit --decimal komma oder --decimal punkt angeben."
            )
            raise ReadError([*error.problems, advice]) from error
    if options.json:
        print_json({"art": art, **reading.content, "hinweise": reading.notes})
        return 0
    notes = [f"Hinweis: {note}" for note in reading.notes]
    lines = [reading.title, "", *columns(reading.head, reading.rows), "", *reading.totals, *notes]
    print("\n".join(map(one_line, lines)).rstrip())
    return 0
