import pytest
from django.db import IntegrityError, connection, transaction

from foundation.db import guards
from foundation.journal import services as journal


def run(sql):
    with transaction.atomic(), connection.cursor() as cursor:
        cursor.execute(sql)


def test_each_entry_names_the_one_before(world):
    first = journal.record(world.bau, world.vertrag, "Eins.")
    second = journal.record(None, world.vertrag, "Zwei.")
    assert (second.number, second.previous) == (first.number + 1, first.hash)
    assert list(journal.problems(world.vertrag.akte)) == []


@pytest.mark.parametrize("sql", ["UPDATE journal_entry SET text = 'x'", "DELETE FROM journal_entry"])
def test_plain_sql_cannot_touch_the_journal(world, sql):
    with pytest.raises(IntegrityError, match="Festgeschriebene"):
        run(sql)


def test_replacing_or_truncating_is_no_way_around_the_triggers(world):
    connection.check_constraints()
    sqlite = "INSERT OR REPLACE INTO journal_entry SELECT * FROM journal_entry"
    with pytest.raises(IntegrityError, match="Festgeschriebene"):
        run(sqlite if connection.vendor == "sqlite" else "TRUNCATE journal_entry")


@pytest.mark.parametrize(
    ("sql", "finding"),
    [
        ("UPDATE journal_entry SET text = 'x' WHERE number = 2", "Eintrag 2: Der Inhalt wurde"),
        ("DELETE FROM journal_entry WHERE number = 2", "Eintrag 3: Der Eintrag davor fehlt"),
        ("DELETE FROM journal_entry WHERE number > 2", "Das Ende der Kette"),
    ],
)
def test_a_change_behind_the_triggers_breaks_the_chain(world, sql, finding):
    assert guards.missing(connection) == []
    connection.check_constraints()
    guards.remove(connection)
    run(sql)
    assert finding in " ".join(journal.problems(world.vertrag.akte))
    assert "guard_journal_entry_update" in guards.missing(connection)
