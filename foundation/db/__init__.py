"""Exact number fields, and the database triggers that keep signed rows as they are."""
