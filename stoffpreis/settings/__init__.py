"""Settings come from the environment; nothing has to be set for a first start."""

from stoffpreis.settings.application import *  # noqa: F403
from stoffpreis.settings.prices import *  # noqa: F403
from stoffpreis.settings.security import *  # noqa: F403
from stoffpreis.settings.services import *  # noqa: F403
