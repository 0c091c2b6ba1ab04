"""Aufmaßblätter, Soll-Daten and their Mengenberechnung."""
