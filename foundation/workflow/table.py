from dataclasses import dataclass
from typing import Any

from foundation.accounts.access import denied
from foundation.accounts.models import User
from foundation.accounts.roles import Role
from foundation.errors import Refusal


@dataclass(frozen=True)
class Step:
    state: str
    action: str
    role: Role
    next_state: str
    button: str
    """Names the act: `Unterzeichnen`."""
    done: str
    """How the act is recorded: `unterzeichnet`."""


class Workflow:
    """Rows have a `status` and `roles_of(user)`."""

    def __init__(self, *steps: Step) -> None:
        self.steps = steps

    def open_to(self, user: User, row: Any) -> list[Step]:
        roles = row.roles_of(user)
        return [step for step in self.steps if step.state == row.status and step.role in roles]

    def step(self, user: User, row: Any, action: str) -> Step:
        """The step that this user takes with that action now, or the reason why not."""
        roles = dict.fromkeys(step.role for step in self.steps if step.action == action)
        if not (user.is_active and row.roles_of(user) & roles.keys()):
            raise denied(roles)
        for step in self.open_to(user, row):
            if step.action == action:
                return step
        raise Refusal(
            f"{row} hat den Stand „{row.get_status_display()}“. Dieser Schritt ist jetzt nicht möglich."
        )
