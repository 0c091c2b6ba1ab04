"""The use cases around authorities, firms and accounts."""

from foundation.accounts.services.authority import setup_link

__all__ = ["setup_link"]
