"""Stundenlohnzettel and their six-Werktage clock."""
