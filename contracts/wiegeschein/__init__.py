"""Wiegescheine and Lieferscheine."""
