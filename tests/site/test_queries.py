"""No page asks the database more often because a contract is larger."""

from django.db import transaction

from benchmarks.inside import contract, routes, visits

# They need a one-time link, a second factor, a seal, or a state that the generated contract is not in.
WITHOUT_A_PAGE = {
    *("accounts:code", "accounts:setup", "accounts:set-password", "accounts:seal-certificate"),
    *("documents:job", "mengen:detach", "revision:subject"),
    *("rechnung:freistellung-revoke", "rechnung:return", "rechnung:vorbehalt"),
}


def queries(vertrag, pages):
    visitors, paths = routes.clients(vertrag), routes.paths(vertrag)
    return {
        page.name: visits.visit(visitors[page.role], paths[page.variant], first=True)[1] for page in pages
    }


def test_every_page_takes_as_many_queries_with_more_positions_months_and_lines(db):
    # Each contract has the installation to itself, since only its first authority operates it.
    with transaction.atomic():
        small = contract.generate(10, months=2, lines_a_sheet=40).vertrag
        found, missed = routes.discover(small, routes.clients(small))
        pages = [page for page in found if not page.is_download]
        expected = queries(small, pages)
        transaction.set_rollback(True)

    larger = contract.generate(20, months=3, lines_a_sheet=60).vertrag

    assert set(missed) <= WITHOUT_A_PAGE
    assert queries(larger, pages) == expected
