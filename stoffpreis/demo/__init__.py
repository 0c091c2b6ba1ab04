"""The demo installation."""


def logins() -> str:
    """The demo's accounts, as `serve` prints them. Empty unless this is a demo."""
    return ""
