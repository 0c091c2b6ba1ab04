import pytest

from tests.site.access.scene import build, undone
from tests.site.access.visits import Visitor


@pytest.fixture(scope="package")
def scene(django_db_setup, django_db_blocker):
    with django_db_blocker.unblock(), undone():
        yield build()


@pytest.fixture(scope="package")
def visit(scene):
    return Visitor(scene)
