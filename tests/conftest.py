import os

import pytest
from django.db import connection
from django.db.backends.base.operations import BaseDatabaseOperations
from django.template.base import FilterExpression, Variable, VariableDoesNotExist
from hypothesis import settings as hypothesis_settings

from foundation.db import guards

pytest_plugins = ["tests.browser"]

hypothesis_settings.register_profile(
    "seeded", derandomize=True, max_examples=60, deadline=None, database=None
)
hypothesis_settings.load_profile("seeded")

# Playwright runs an event loop in the thread that also queries the database.
os.environ["DJANGO_ALLOW_ASYNC_UNSAFE"] = "true"


@pytest.fixture(autouse=True, scope="session")
def _emptying_the_database_lifts_the_guards():
    flush = BaseDatabaseOperations.execute_sql_flush

    def unguarded(self, statements):
        guards.remove(connection)
        flush(self, statements)
        guards.install(connection)

    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(BaseDatabaseOperations, "execute_sql_flush", unguarded)
        yield


@pytest.fixture(autouse=True, scope="session")
def _unknown_template_variables_fail():
    """In our own templates, that is; `{% if %}` may still ask for a variable that is not there."""
    resolve = FilterExpression.resolve

    def strict(self, context, ignore_failures=False):
        template = context.render_context.template
        ours = template is not None and "site-packages" not in template.origin.name
        if ours and not ignore_failures and isinstance(self.var, Variable):
            try:
                value = self.var.resolve(context)
            except VariableDoesNotExist as error:
                raise AssertionError(f"{template.name}: unknown variable {self.token}") from error
            known = FilterExpression.__new__(FilterExpression)
            known.token, known.filters, known.is_var = self.token, self.filters, False
            known.var = value
            return resolve(known, context)
        return resolve(self, context, ignore_failures)

    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(FilterExpression, "resolve", strict)
        yield


@pytest.fixture
def world(db):
    from tests.world import World

    return World()


@pytest.fixture
def client_of(db):
    """`client_of(user)` is a test client in which that user is logged in."""
    from tests.world import client_of

    return client_of
