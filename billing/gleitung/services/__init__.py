"""The use cases of the clause, its Verzeichnis and the Monatsmeldungen."""
