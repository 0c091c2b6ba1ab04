from dataclasses import replace
from datetime import date
from decimal import Decimal

import pytest

from contracts.vergabe.rules.admissibility import (
    Plan,
    PlannedPosition,
    PlannedStoff,
    Thresholds,
    admissible,
    check,
)
from foundation.errors import Refusal

POSITION = PlannedPosition("01", Decimal(293500))
ASPHALT = PlannedStoff("Asphalt", "23 99 13 200", (POSITION,), price_risk="Bitumen schwankt stark.")
PLAN = Plan(Decimal(5_000_000), date(2025, 4, 30), date(2026, 2, 28), (ASPHALT,), federal_road=True)


def stoff(**changes):
    return {"stoffe": (replace(ASPHALT, **changes),)}


@pytest.mark.parametrize(
    ("estimate", "share", "allowed"),
    [
        (5_000_000, "5,87", True),
        (30_000_000, "0,978", False),
        (29_350_000, "1", True),
        (29_350_001, "0,999", False),
    ],
)
def test_a_stoff_needs_one_percent_of_the_estimate(estimate, share, allowed):
    findings = check(replace(PLAN, estimate=Decimal(estimate)))
    assert admissible(findings) is allowed
    assert f"€ sind {share}\u00a0%" in findings[2].text


@pytest.mark.parametrize(
    ("changes", "failed"),
    [
        ({"completion": date(2026, 2, 27)}, ["Bauzeit", "Asphalt: OZ 01"]),
        ({"completion": date(2025, 10, 30), "short_period_reason": "Wagnis"}, []),
        ({"completion": date(2025, 10, 29), "short_period_reason": "Wagnis"}, ["Bauzeit", "Asphalt: OZ 01"]),
        ({"completion": date(2025, 6, 1), "thresholds": Thresholds(1, 1, decree="Erlass")}, []),
        ({"thresholds": Thresholds(1, 1)}, ["Abweichende Schwellen"]),
        (stoff(positions=(replace(POSITION, completion=date(2025, 8, 1)),)), ["Asphalt: OZ 01"]),
        (stoff(positions=(replace(POSITION, temporary=True),)), ["Asphalt: OZ 01"]),
        (stoff(price_risk=" "), ["Asphalt: Preisrisiko"]),
        (stoff(betriebsstoff=True), ["Asphalt: Betriebsstoff"]),
        (stoff(gp_nummer="GP19-239913200"), []),
        (stoff(gp_nummer="192026005"), ["Asphalt: Bundesfernstraßenbau"]),
        (stoff(gp_nummer="192026005", ministry_consent="Schreiben vom 01.03.2025"), []),
        (stoff(gp_nummer="192026005") | {"federal_road": False}, []),
        ({"waiver_barred": False}, ["Nebenangebote"]),
        ({"nebenangebote_allowed": False}, ["Nebenangebote"]),
        ({"nebenangebote_allowed": False, "exclusion_reason": "Nur Asphalt möglich."}, []),
    ],
)
def test_each_condition_has_its_finding(changes, failed):
    assert [finding.subject for finding in check(replace(PLAN, **changes)) if not finding.passed] == failed


@pytest.mark.parametrize("changes", [{"estimate": Decimal(0)}, {"stoffe": ()}])
def test_a_plan_without_estimate_or_stoff_is_refused(changes):
    with pytest.raises(Refusal):
        check(replace(PLAN, **changes))
