from datetime import date

from foundation.deadlines import Deadline, days_after, werktage_after


def test_saturday_counts_and_a_period_that_ends_on_it_runs_to_monday():
    assert werktage_after(date(2026, 1, 12), 6, "NW") == Deadline(date(2026, 1, 19), date(2026, 1, 19))
    assert werktage_after(date(2026, 1, 10), 6, "NW") == Deadline(date(2026, 1, 17), date(2026, 1, 19))


def test_holidays_are_those_of_the_land():
    before_fronleichnam = date(2026, 6, 1)
    assert werktage_after(before_fronleichnam, 6, "NW").ends == date(2026, 6, 9)
    assert werktage_after(before_fronleichnam, 6, "HH").ends == date(2026, 6, 8)


def test_days_that_end_on_good_friday_run_past_easter():
    assert days_after(date(2026, 3, 13), 21, "HH") == Deadline(date(2026, 4, 3), date(2026, 4, 7))
