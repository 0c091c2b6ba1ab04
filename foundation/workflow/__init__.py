"""Workflows as small tables, and the signatures that their steps leave."""
