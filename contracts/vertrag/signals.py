"""What the apps that build on a contract are told, inside the transaction and under its lock."""

from django.dispatch import Signal

abrechnungsart_changed = Signal()
"""With `user`, `vertrag`, and `positions`: the primary keys of those that changed. None of them has a posting."""
