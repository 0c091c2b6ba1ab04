from django.db import models


class Role(models.TextChoices):
    VERWALTUNG = "verwaltung", "Verwaltung"
    BAUUEBERWACHUNG = "bauueberwachung", "Bauüberwachung"
    RECHNUNGSPRUEFUNG = "rechnungspruefung", "Rechnungsprüfung"
    ANORDNUNG = "anordnung", "Anordnung"
    AUFTRAGNEHMER = "auftragnehmer", "Auftragnehmer"
    REVISION = "revision", "Revision"


# Verwaltung and Revision hold for a whole authority; these are given per contract.
CONTRACT_ROLES = (Role.BAUUEBERWACHUNG, Role.RECHNUNGSPRUEFUNG, Role.ANORDNUNG, Role.AUFTRAGNEHMER)
STAFF_ROLES = tuple(role for role in Role if role != Role.AUFTRAGNEHMER)
