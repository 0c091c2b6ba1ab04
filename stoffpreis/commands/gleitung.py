"""`stoffpreis gleitung`: a clause computed from a case file."""

from pathlib import Path

from billing.gleitung.klausel import compute, load_case, result_json
from billing.gleitung.klausel.table import table
from foundation.terminal import Parser, naming, print_json, read_file


def main(argv: list[str]) -> int:
    parser = Parser("gleitung", "Rechnet eine Stoffpreisgleitklausel. Eine Datenbank ist nicht nötig.")
    parser.add_argument("case", type=Path, metavar="FALL.json")
    parser.add_argument("--json", action="store_true", help="gibt JSON statt einer Tabelle aus")
    options = parser.parse_args(argv)
    with naming(options.case):
        result = compute(load_case(read_file(options.case)))
    if options.json:
        print_json(result_json(result))
    else:
        print(table(result))
    return 0
