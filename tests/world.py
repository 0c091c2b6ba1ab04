"""An authority, a firm and a contract with one user for each role."""

from datetime import date
from decimal import Decimal as D
from itertools import count

from django.test import Client

from contracts.vertrag.lv.model import Art, Lv, LvPosition, LvSection
from contracts.vertrag.services.lv import add_lv
from contracts.vertrag.services.vertrag import add_member, create_vertrag
from foundation.accounts.models import Behoerde, Firma, User
from foundation.accounts.roles import Role

PASSWORD = "ein langes Testpasswort"

LV = Lv(
    abschnitte=(LvSection("01", "Stahlbeton"), LvSection("02", "Straße und Stundenlohn")),
    positionen=(
        LvPosition("01.0010", "Betonstahl Widerlager", D(200), "t", D(400), abschnitt="01"),
        LvPosition("01.0020", "Betonstahl Überbau", D(1000), "t", D(450), abschnitt="01"),
        LvPosition("01.0030", "Beton C30/37", D(500), "m³", D("182.355"), abschnitt="01"),
        LvPosition("02.0010", "Baustelle einrichten", D(1), "psch", D(10000), Art.PAUSCHAL, "02"),
        LvPosition("02.0020", "Asphalttragschicht", D(500), "t", D(45), abschnitt="02"),
        LvPosition("02.0030", "Facharbeiter", D(100), "h", D(58), Art.STUNDENLOHN, "02"),
    ),
)

_numbers = count(1)


def client_of(user):
    client = Client()
    client.force_login(user, backend="django.contrib.auth.backends.ModelBackend")
    return client


class World:
    def __init__(self, lv=LV, **terms):
        self.behoerde = Behoerde.objects.create(
            name="Bauamt", anschrift="Amtsweg 1\n12345 Musterstadt", land="NW"
        )
        self.firma = Firma.objects.create(behoerde=self.behoerde, name="Musterbau GmbH", anschrift="Hof 2")
        self.verwaltung = self.user("Verwaltung", is_verwaltung=True)
        self.revision = self.user("Revision", is_revision=True)
        self.bau = self.user("Bauüberwachung")
        self.pruefung = self.user("Rechnungsprüfung")
        self.anordnung = self.user("Anordnung")
        self.an = self.user("Auftragnehmer", firma=self.firma)
        self.vertrag = self.contract(lv, **terms)

    def user(self, name, **fields):
        user = User(email=f"konto{next(_numbers)}@example.org", name=name, behoerde=self.behoerde, **fields)
        user.set_password(PASSWORD)
        user.save()
        return user

    def contract(self, lv=LV, **terms):
        fields = {"nummer": f"V-{next(_numbers)}", "bezeichnung": "Brücke", "auftragsdatum": date(2013, 2, 1)}
        vertrag = create_vertrag(self.verwaltung, firma=self.firma, **fields | terms)
        add_member(self.verwaltung, vertrag, self.bau, Role.BAUUEBERWACHUNG)
        add_member(self.verwaltung, vertrag, self.pruefung, Role.RECHNUNGSPRUEFUNG)
        add_member(self.verwaltung, vertrag, self.anordnung, Role.ANORDNUNG)
        add_member(self.verwaltung, vertrag, self.an, Role.AUFTRAGNEHMER)
        if lv:
            add_lv(self.verwaltung, vertrag, lv)
        vertrag.refresh_from_db()
        return vertrag

    def position(self, oz):
        return self.vertrag.positionen.get(oz=oz)

    def other_contractor(self):
        firma = Firma.objects.create(behoerde=self.behoerde, name="Andere GmbH", anschrift="Hof 3")
        return self.user("Andere Firma", firma=firma)
