import pytest
from django.urls import URLResolver, get_resolver, reverse

from tests.site.access.scene import OURS
from tests.site.access.table import CASES, EVERYONE, MEMBERS
from tests.site.access.visits import holds

pytestmark = pytest.mark.django_db

METHODS = ("GET", "HEAD", "POST", "PUT", "DELETE")


def routes(patterns, prefix=""):
    for each in patterns:
        if isinstance(each, URLResolver):
            yield from routes(each.url_patterns, f"{each.namespace}:" if each.namespace else prefix)
        else:
            yield f"{prefix}{each.name}"


def expected(case, who, method):
    """The statuses that are right. A method that the route does not serve may be refused first."""
    if who in case.allowed:
        if method not in case.methods:
            return {405}
        if method == "POST":
            return {200, 302}
        return {302} if case.redirects else {200}
    refused = set() if method in case.methods else {405}
    if who in case.out_of_turn:
        # A form that was sent comes back with what was typed.
        return refused | {403, 409} | ({200} if method == "POST" else set())
    return refused | ({403} if who in case.seen_by else {404})


def faults(case, who, method, response):
    to_login = response.get("Location", "").startswith(f"{reverse('accounts:login')}?next=")
    if who == "-" and who not in case.allowed:
        if not to_login:
            yield f"{response.status_code} instead of the login"
    elif to_login or response.status_code not in expected(case, who, method):
        yield f"{response.status_code} instead of {sorted(expected(case, who, method))}"
    if response.written and not (method == "POST" and who in case.allowed):
        yield f"wrote to {sorted(response.written)}"
    # Whoever holds a password link is told whose account it opens.
    if who not in MEMBERS and case.route != "accounts:set-password" and holds(response.body, OURS):
        yield "showed the contract"


def test_every_route_has_its_place_in_the_matrix():
    names = list(routes(get_resolver().url_patterns))
    assert len(names) == len(set(names))
    assert set(names) == {case.route for case in CASES}


@pytest.mark.parametrize("case", CASES, ids=str)
def test_each_person_gets_what_their_role_allows_and_only_their_post_writes(scene, visit, case):
    url = case.url(scene)
    found = [
        f"{who} {method}: {fault}"
        for who in EVERYONE
        for method in METHODS
        for fault in faults(case, who, method, visit(who, url, method))
    ]
    assert not found, "; ".join(found)


def test_revision_may_send_only_what_concerns_its_audit_or_its_own_account():
    sent = {case.route for case in CASES if "R" in case.allowed and "POST" in case.methods}
    assert {route for route in sent if not route.startswith("accounts:")} == {
        *("revision:note-new", "revision:note", "revision:pruefakte", "revision:verify"),
        *("gleitung:export", "aufmass:da11", "aufmass:x31", "documents:job-retry"),
    }
    of_accounts = [case for case in CASES if case.route in sent and case.route.startswith("accounts:")]
    assert all("c" in case.allowed for case in of_accounts)


def test_a_write_is_noticed(scene, visit):
    url = reverse("vertrag:member-remove", args=[scene.mitglied.pk])
    assert "vertrag_mitglied" in visit("V", url, "POST").written
