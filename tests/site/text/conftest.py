import pytest

from tests.site.access.scene import build, undone
from tests.site.access.visits import Visitor
from tests.site.text.hostile import spoiling


@pytest.fixture(scope="package")
def scene(django_db_setup, django_db_blocker):
    """With hostile text, as long as it may be, in every text field."""
    with django_db_blocker.unblock(), undone():
        with spoiling(too_long := set()):
            made = build()
        made.too_long = too_long
        yield made


@pytest.fixture(scope="package")
def visit(scene):
    return Visitor(scene)
