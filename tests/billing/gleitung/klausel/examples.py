import json
from pathlib import Path

from billing.gleitung.klausel import compute, parse_case

FOLDER = Path(__file__).parent / "cases"
NAMES = sorted(path.name.removesuffix(".expected.json") for path in FOLDER.glob("*.expected.json"))
MIXED = "betonstahl-limit-verzug-nachunternehmer-offen"


def data(name="betonstahl-fall-b"):
    return json.loads((FOLDER / f"{name}.json").read_bytes())


def computed(case):
    return compute(parse_case(case))
