"""Authorities, firms, their people, and how these log in."""
