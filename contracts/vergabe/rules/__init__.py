"""The rules before the award, as pure functions."""
