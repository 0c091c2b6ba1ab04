"""The demo's authority and people, and the steps that all its contracts take."""

from collections.abc import Mapping, Sequence
from datetime import date
from decimal import Decimal
from io import BytesIO
from typing import Any, TypeVar

from django.utils import timezone
from PIL import Image, ImageDraw

from billing.gleitung.models import Monatsmeldung, Zeile
from billing.gleitung.services import meldung
from billing.preise.models import Reihe
from billing.preise.services import create_reihe, set_values
from billing.rechnung.assemble import assemble
from billing.rechnung.konto import konto
from billing.rechnung.models import Rechnung
from billing.rechnung.services import approval, claim, payment
from contracts.aufmass.models import Aufmassblatt, Messung
from contracts.aufmass.services import berechnung
from contracts.aufmass.services.blatt import create_blatt
from contracts.aufmass.working import Worked
from contracts.mengen import services as records
from contracts.mengen.models import Nachweis
from contracts.vertrag.lv.model import Lv
from contracts.vertrag.models import Vertrag
from contracts.vertrag.services.lv import add_lv
from contracts.vertrag.services.vertrag import add_members, create_vertrag
from foundation.accounts.models import Behoerde, User
from foundation.accounts.roles import CONTRACT_ROLES, Role
from foundation.accounts.services import authority, passwords, users
from foundation.db.rows import fresh
from foundation.months import Month
from stoffpreis.demo import PASSWORD, address

N = TypeVar("N", bound=Nachweis)


def picture(caption: str) -> bytes:
    """Stands in for a scan or a drawing, and says so. The built-in font has no umlauts."""
    image, file = Image.new("L", (900, 420), "white"), BytesIO()
    draw = ImageDraw.Draw(image)
    draw.polygon(
        [(150, 330), (750, 330), (750, 280), (470, 280), (440, 110), (380, 110), (380, 280), (150, 280)],
        225,
        0,
        3,
    )
    draw.text((30, 25), f"Beispielbild: {caption}", font_size=30)
    image.save(file, "PNG")
    return file.getvalue()


class Office:
    def __init__(self) -> None:
        self.verwaltung = authority.create_authority(
            Behoerde(
                name="Bauamt Musterstadt (Demo)", anschrift="Musterplatz 1\n12345 Musterstadt", land="NI"
            ),
            name="Verwaltung (Demo)",
            email=address(Role.VERWALTUNG),
            password=PASSWORD,
        )
        self.firma = authority.create_firma(
            self.verwaltung, name="Musterbau GmbH", anschrift="Am Bauhof 2\n12345 Musterstadt"
        )
        self.bau = self._user(Role.BAUUEBERWACHUNG)
        self.pruefung = self._user(Role.RECHNUNGSPRUEFUNG)
        self.anordnung = self._user(Role.ANORDNUNG)
        self.an = self._user(Role.AUFTRAGNEHMER, firma=self.firma)
        self.revision = self._user(Role.REVISION, is_revision=True)

    def _user(self, role: Role, **fields: Any) -> User:
        person, _ = users.invite(self.verwaltung, name=f"{role.label} (Demo)", email=address(role), **fields)
        passwords.set_password(person, PASSWORD)
        return fresh(person)

    def series(self, values: Mapping[str, str], quelle: str, **fields: str) -> Reihe:
        reihe = create_reihe(self.verwaltung, **fields)
        set_values(self.verwaltung, reihe, {Month.parse(m): Decimal(v) for m, v in values.items()}, quelle)
        return reihe


class Site:
    """One contract of the demo."""

    def __init__(self, office: Office, lv: Lv, **fields: Any) -> None:
        self.office = office
        vertrag: Vertrag = create_vertrag(office.verwaltung, firma=office.firma, **fields)
        people = (office.bau, office.pruefung, office.anordnung, office.an)
        add_members(office.verwaltung, vertrag, dict(zip(CONTRACT_ROLES, people, strict=True)))
        add_lv(office.verwaltung, vertrag, lv)
        self.vertrag = fresh(vertrag)

    def line(self, oz: str, text: str, ansatz: str = "", **measures: str) -> Messung:
        values = {name: Decimal(value) for name, value in measures.items()}
        return Messung(position=self.vertrag.positionen.get(oz=oz), text=text, ansatz=ansatz, **values)

    def sheet(self, datum: date, ort: str, lines: Sequence[Messung], **fields: Any) -> Aufmassblatt:
        draft = Aufmassblatt(**{"datum": datum, "monat": Month.of(datum), "ort": ort, **fields})
        return create_blatt(self.office.bau, self.vertrag, draft, lines)

    def sign(self, nachweis: N, *people: User) -> N:
        for person in people or (self.office.bau, self.office.an):
            records.sign(person, nachweis, fresh(nachweis).content_hash(), notify=False)
        return fresh(nachweis)

    def post(self, blatt: Nachweis) -> None:
        """Both sign, and Bauüberwachung confirms the Mengenberechnung."""
        filled = self.sign(blatt).berechnungen.get()
        berechnung.confirm(self.office.bau, filled, Worked.of(filled).content_hash())

    def report(self, monat: Month, mengen: Mapping[str, str], *, accept: bool = True) -> Monatsmeldung:
        entries = self.vertrag.verzeichnis.filter(position__oz__in=mengen)
        rows = [
            Zeile(eintrag=entry, monat=monat, menge=Decimal(mengen[entry.position.oz])) for entry in entries
        ]
        made = meldung.submit(self.office.an, self.vertrag, rows)
        return meldung.accept(self.office.bau, made, made.content_hash()) if accept else made

    def invoice(
        self,
        nummer: str,
        stichtag: date,
        *,
        art: str = "abschlag",
        on_paper: date | None = None,
        **claims: Any,
    ) -> Rechnung:
        """Handed in today, or received on paper on that day. `mengen` are claims other than the Mengenbuch's."""
        user = self.office.pruefung if on_paper else self.office.an
        mengen = claims.pop("mengen", {})
        claims |= {"art": art, "nummer": nummer, "stichtag": stichtag}
        draft = claim.create(user, self.vertrag, datum=on_paper or timezone.localdate(), **claims)
        if mengen:
            positions = self.vertrag.positionen.filter(oz__in=mengen)
            claim.set_claims(user, draft, None, {each.pk: Decimal(mengen[each.oz]) for each in positions})
        seen = assemble(fresh(draft)).content_hash
        if on_paper:
            return claim.receive(
                user, draft, seen, on_paper, (f"{nummer}.png", picture(f"Scan der Rechnung {nummer}"))
            )
        return claim.submit(user, draft, seen)

    def certify(self, rechnung: Rechnung, steps: int = 3) -> Rechnung:
        for person in (self.office.bau, self.office.pruefung, self.office.anordnung)[:steps]:
            approval.certify(person, rechnung, assemble(fresh(rechnung)).content_hash)
        return fresh(rechnung)

    def pay(self, rechnung: Rechnung, on: date) -> None:
        paid = payment.suggestion(konto(self.vertrag).row(rechnung), on)
        payment.record_payment(self.office.pruefung, rechnung, on, paid)
