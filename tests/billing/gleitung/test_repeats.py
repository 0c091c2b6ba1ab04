from billing.gleitung.flags import flags
from tests.billing.gleitung import betonstahl as b
from tests.billing.gleitung.pages import page, shown, text, upload, url
from tests.records import measure


def test_a_form_that_is_sent_twice_makes_one_meldung(world, client_of):
    b.agree_clause(world)
    measure(world, {"01.0010": 100}, b.JULY)
    client, address = client_of(world.an), url("fill", world.vertrag)
    form = shown(client.get(address))
    client.post(address, form)
    assert "warten schon als Monatsmeldung Nr. 1" in text(client.post(address, form))
    assert world.vertrag.meldungen.count() == 1


def test_a_row_without_beleg_that_comes_again_in_another_file_is_flagged(world):
    b.agree_clause(world)
    b.report(world, b.ROWS[:1])
    warning = "OZ 01.0010, Betonstahl: 100 t für 07/2013 stehen in"
    cumulative = "OZ;Monat;Menge;Einheit\n01.0010;07/2013;100;t\n01.0010;08/2013;100;t\n"
    assert text(upload(world.an, world.vertrag, cumulative)[1]).count("Doppelte Zeile") == 1
    assert warning in page(world.bau, "accept", b.submit(world, b.ROWS[:2]))
    assert [flag.kind for flag in flags(world.vertrag)].count("Doppelte Zeile") == 1


def test_equal_rows_of_one_meldung_are_no_repeat(world):
    b.agree_clause(world)
    b.report(world, b.ROWS[:1] * 2)
    assert "Doppelte Zeile" not in [flag.kind for flag in flags(world.vertrag)]
