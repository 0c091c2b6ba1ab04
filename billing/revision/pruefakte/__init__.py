"""Builds the Prüfakte. Its format and its check are in `billing.revision.verification`."""
