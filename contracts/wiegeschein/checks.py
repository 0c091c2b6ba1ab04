"""What a ticket must state (V 450 nos. 3.1 and 3.2). A fault is the field's name and the cause."""

import re
from collections.abc import Iterator, Sequence
from decimal import Decimal

from django.db import models
from django.utils import timezone

from contracts.vertrag.models import Position, Vertrag
from contracts.wiegeschein.models import WAAGEN, Belegart, Wiegeschein
from contracts.wiegeschein.reader import TONNES, Waage
from foundation import german
from foundation.errors import Problem, ReadError, Refusal
from foundation.units import normalise_unit, same_unit

Fault = tuple[str, str]

HEAVIEST_VEHICLE, HEAVIEST_LOAD = Decimal(200), Decimal(100_000)
MOST_TICKETS = 300
"""Each is numbered and journalled while the contract is locked."""
MOST_SCHAUFELN = 100_000
LIGHTEST_UNIT, HEAVIEST_UNIT = Decimal("0.00001"), Decimal(1000)
_ABFALLSCHLUESSEL = re.compile(r"[0-9]{2} ?[0-9]{2} ?[0-9]{2} ?\*?")


def needs_conversion(position: Position) -> bool:
    return normalise_unit(position.einheit) not in TONNES


def _text_faults(schein: Wiegeschein) -> Iterator[Fault]:
    required = ["scheinnummer", "lieferwerk", "baustelle", "waegegut"]
    required += ["uhrzeit", "fahrzeug"] * (schein.belegart == Belegart.WIEGESCHEIN)
    for field in Wiegeschein._meta.local_fields:
        value = getattr(schein, field.name) if field.name in schein.STATED else None
        if field.name in required and (value is None or not str(value).strip()):
            yield field.name, f"Die Angabe „{field.verbose_name}“ fehlt."
        elif isinstance(field, models.CharField) and len(value or "") > (field.max_length or 0):
            yield field.name, f"Die Angabe „{field.verbose_name}“ hat mehr als {field.max_length} Zeichen."


def _mass_faults(schein: Wiegeschein) -> Iterator[Fault]:
    weighed = schein.belegart == Belegart.WIEGESCHEIN
    on_vehicle_scale = weighed and schein.is_weighed_empty
    most = HEAVIEST_VEHICLE if on_vehicle_scale else HEAVIEST_LOAD
    for name in ("brutto", "tara", "netto", "zulaessige_gesamtmasse"):
        if (mass := getattr(schein, name)) is not None and not (0 < mass <= most and mass == round(mass, 3)):
            limits = f"ganze Kilogramm über 0 und bis {german.number(most)} t"
            yield (
                name,
                f"{german.number(mass)} t kann nicht stimmen, möglich sind {limits}. Stimmt die Einheit?",
            )
            return
    if schein.brutto is not None and schein.tara is not None:
        if schein.brutto <= schein.tara:
            yield "tara", "Tara muss kleiner sein als Brutto."
        elif schein.netto not in (None, schein.brutto - schein.tara):
            yield "netto", f"Brutto − Tara ergibt {german.number(schein.brutto - schein.tara, 3)} t."
    elif on_vehicle_scale or schein.brutto is not None or schein.tara is not None:
        yield "brutto" if schein.brutto is None else "tara", "Bitte Brutto und Tara angeben."
    elif not schein.netto:
        yield "netto", "Die Nettomasse fehlt."
    if weighed and schein.waage == Waage.SCHAUFELLADER and not schein.schaufeln:
        yield "schaufeln", "Bei einer Schaufellader-Waage fehlt die Anzahl der Schaufeln."
    elif not 0 <= (schein.schaufeln or 0) <= MOST_SCHAUFELN:
        yield "schaufeln", "Die Anzahl der Schaufeln kann nicht stimmen."


def printed_faults(schein: Wiegeschein) -> Iterator[Fault]:
    """In what the paper itself shows."""
    if schein.datum > timezone.localdate():
        yield "datum", f"Der {german.day(schein.datum)} liegt in der Zukunft."
    yield from _text_faults(schein)
    yield from _mass_faults(schein)


def declared_faults(schein: Wiegeschein) -> Iterator[Fault]:
    """In what is declared once for many tickets."""
    if schein.belegart not in Belegart.values or schein.waage not in WAAGEN:
        yield "waage", "Die Art des Belegs oder der Waage ist unbekannt."
    if schein.belegart == Belegart.WIEGESCHEIN and not (schein.is_weighed_empty or schein.geeicht):
        cause = "Bei Schaufellader- und Förderband-Waagen müssen Eicherklärung und Unterschrift auf dem Schein stehen."
        yield "geeicht", cause
    if schein.annuls and not schein.ersetzt_id:
        yield "belegart", "Aufheben lässt sich nur ein unterzeichneter Schein, dort mit „Ersetzen“."
    elif schein.annuls and not schein.bemerkung.strip():
        yield "bemerkung", "Bitte geben Sie den Grund der Aufhebung an."
    if schein.abfallschluessel and not _ABFALLSCHLUESSEL.fullmatch(schein.abfallschluessel):
        yield "abfallschluessel", "Ein Abfallschlüssel hat sechs Ziffern, etwa 17 05 04."
    unit = f"Die OZ {schein.position.oz} hat die Einheit „{schein.position.einheit}“."
    if not needs_conversion(schein.position):
        if schein.umrechnung is not None:
            yield "umrechnung", f"{unit} Dafür wird nichts umgerechnet."
    elif schein.umrechnung is None or not LIGHTEST_UNIT <= schein.umrechnung <= HEAVIEST_UNIT:
        yield (
            "umrechnung",
            f"{unit} Bitte geben Sie an, wie viele Tonnen eine Einheit wiegt (0,00001 bis 1.000).",
        )
    elif not schein.umrechnung_grund.strip():
        yield "umrechnung_grund", "Bitte geben Sie an, worauf die Umrechnung beruht."


def check_count(scheine: Sequence[Wiegeschein]) -> None:
    if not scheine:
        raise Refusal("Bitte tragen Sie mindestens einen Schein ein.")
    if len(scheine) > MOST_TICKETS:
        raise Refusal(
            f"Auf einmal lassen sich {MOST_TICKETS} Scheine erfassen. Bitte teilen Sie die Liste auf."
        )


def check_tickets(vertrag: Vertrag, scheine: Sequence[Wiegeschein]) -> None:
    check_count(scheine)
    named = vertrag.positionen.recordable().filter(pk__in={schein.position_id for schein in scheine})
    recordable, problems = set(named.values_list("pk", flat=True)), []
    for schein in scheine:
        if schein.position_id not in recordable:
            raise Refusal(f"Die OZ {schein.position.oz} lässt sich in diesem Vertrag nicht verwenden.")
        for field, cause in declared_faults(schein):
            raise Refusal(cause, field=field)
        problems += [Problem(f"Schein {schein.scheinnummer}", cause) for _, cause in printed_faults(schein)]
    if problems:
        raise ReadError(problems)


def check_for_signing(schein: Wiegeschein) -> None:
    if not same_unit(schein.einheit, schein.position.einheit):
        raise Refusal(
            f"Schein {schein.scheinnummer}: Die OZ {schein.position.oz} hat jetzt die Einheit "
            f"„{schein.position.einheit}“. Bitte den Schein als Entwurf prüfen und neu speichern."
        )
    check_tickets(schein.vertrag, [schein])
