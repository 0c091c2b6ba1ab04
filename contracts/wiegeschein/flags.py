"""Obvious errors and contradictions in tickets (V 450 nos. 3.3, 3.5 and 4)."""

from collections import defaultdict
from collections.abc import Callable, Hashable, Iterable, Iterator, Sequence
from datetime import time
from decimal import Decimal
from itertools import groupby

from django.db.models import Q, QuerySet

from contracts.mengen.evidence import only_evidence
from contracts.mengen.models import Nachweis
from contracts.vertrag.models import Vertrag
from contracts.wiegeschein.models import PROOF, WAAGEN, Belegart, Wiegeschein
from contracts.wiegeschein.reader import Waage
from foundation import german
from foundation.documents.models import Document
from foundation.tabular.columns import name_key
from foundation.web.notices import Flag

SAME_TARA_IN_A_ROW = 3
CONTROL_PERCENT = 10
USUAL_GESAMTMASSE = Decimal(40)
"""Tonnes, for a vehicle combination with more than four axles (§ 34 Abs. 6 StVZO)."""


Finding = tuple[str, str, Sequence[Wiegeschein]]
"""Kind, text and the tickets it concerns."""


def _grouped(
    scheine: Iterable[Wiegeschein], key: Callable[[Wiegeschein], Hashable]
) -> list[list[Wiegeschein]]:
    groups = defaultdict(list)
    for schein in scheine:
        groups[key(schein)].append(schein)
    return list(groups.values())


def _named(scheine: Sequence[Wiegeschein]) -> str:
    some = ", ".join(f"Schein {schein.scheinnummer} vom {german.day(schein.datum)}" for schein in scheine[:4])
    return some + (f" und {len(scheine) - 4} weitere" if len(scheine) > 4 else "")


def _repeated(scheine: Sequence[Wiegeschein]) -> Iterator[Finding]:
    """Each Lieferwerk counts for itself; on one day a number repeats however the Werk is spelled."""
    for same in _grouped(scheine, lambda schein: schein.nummer_key):
        alike = _grouped(same, lambda schein: name_key(schein.lieferwerk)) + _grouped(same, lambda s: s.datum)
        twice = {id(schein) for group in alike if len(group) > 1 for schein in group}
        if found := [schein for schein in same if id(schein) in twice]:
            yield "Nummer doppelt", f"Dieselbe Nummer ist mehrfach erfasst: {_named(found)}.", found


def _fixed_tara(scheine: Sequence[Wiegeschein]) -> Iterator[Finding]:
    weighed = (schein for schein in scheine if schein.tara is not None and schein.fahrzeug_key)
    for trips in _grouped(weighed, lambda schein: schein.fahrzeug_key):
        for tara, same in groupby(trips, key=lambda schein: schein.tara or 0):
            if len(run := list(same)) >= SAME_TARA_IN_A_ROW:
                text = (
                    f"{run[0].fahrzeug} wiegt {len(run)}-mal in Folge leer {german.number(tara, 3)} t "
                    f"({_named(run)}). Ein gespeichertes Tara ist unzulässig."
                )
                yield "Stets gleiches Tara", text, run


def _overloaded(scheine: Sequence[Wiegeschein]) -> Iterator[Finding]:
    """Without a gross mass, only a stated limit can be tested, against the load alone."""
    for schein in scheine:
        limit = schein.zulaessige_gesamtmasse or (USUAL_GESAMTMASSE if schein.brutto else None)
        if limit and (mass := schein.brutto or schein.netto) > limit:
            allowed = "zulässig" if schein.zulaessige_gesamtmasse else "ohne andere Angabe zulässig"
            text = (
                f"{_named([schein])}: {german.number(mass, 3)} t, {allowed} sind {german.number(limit)} t. "
                "Bitte die Baudienststelle informieren."
            )
            yield "Überladung", text, [schein]


def _uncontrolled(scheine: Sequence[Wiegeschein]) -> Iterator[Finding]:
    loaded = (s for s in scheine if s.belegart == Belegart.WIEGESCHEIN and not s.is_weighed_empty)
    for group in _grouped(loaded, lambda schein: (name_key(schein.lieferwerk), schein.waage)):
        controls = sum(schein.kontrollwaegung for schein in group)
        if controls * 100 < len(group) * CONTROL_PERCENT:
            text = (
                f"{WAAGEN[group[0].waage]} von {group[0].lieferwerk}: {controls} von {len(group)} Lieferungen "
                f"nachgewogen, vorgesehen sind {CONTROL_PERCENT} %."
            )
            yield "Zu wenige Kontrollwägungen", text, group


def _unproven(vertrag: Vertrag, scheine: Sequence[Wiegeschein]) -> Iterator[Finding]:
    proofs = Document.objects.filter(akte=vertrag.akte, purpose=PROOF)
    proven = set(proofs.values_list("subject_id", flat=True))
    waste = (schein for schein in scheine if schein.abfallschluessel and schein.pk not in proven)
    for group in _grouped(waste, lambda schein: (schein.datum, name_key(schein.abfallschluessel))):
        yield "Entsorgungsnachweis fehlt", f"Abfall {group[0].abfallschluessel}: {_named(group)}.", group


def _findings(vertrag: Vertrag, scheine: Iterable[Wiegeschein]) -> Iterator[Finding]:
    deliveries = (schein for schein in scheine if not schein.annuls)
    in_order = sorted(deliveries, key=lambda s: (s.datum, s.uhrzeit or time.min, s.nummer_key))
    for rule in (_repeated, _fixed_tara, _overloaded, _uncontrolled):
        yield from rule(in_order)
    yield from _unproven(vertrag, in_order)


def _counted(vertrag: Vertrag) -> QuerySet[Wiegeschein]:
    return Wiegeschein.objects.submitted().filter(vertrag=vertrag)


def of_tickets(vertrag: Vertrag, scheine: Sequence[Wiegeschein], drafts_of: str = "") -> Iterator[Flag]:
    """What concerns these tickets, saved or not, set against the others and against that party's drafts."""
    replaced = {schein.ersetzt_id for schein in scheine if schein.ersetzt_id}
    own = [schein for schein in scheine if schein.pk not in replaced]
    related = Q(nummer_key__in={schein.nummer_key for schein in own})
    related |= Q(fahrzeug_key__in={schein.fahrzeug_key for schein in own} - {""})
    related |= Q(waage__in={schein.waage for schein in own} - {Waage.FAHRZEUG.value})
    known = Q(pk__in=_counted(vertrag)) | Q(vertrag=vertrag, status=Nachweis.Status.ENTWURF, partei=drafts_of)
    saved = {schein.pk for schein in own if schein.pk}
    others = [
        other
        for other in Wiegeschein.objects.filter(known, related)
        if other.pk not in saved and other.pk not in replaced and other.ersetzt_id not in saved
    ]
    mine = {id(schein) for schein in own}
    for kind, text, concerned in _findings(vertrag, [*others, *own]):
        if any(id(schein) in mine for schein in concerned):
            shown = next((schein for schein in concerned if id(schein) not in mine), concerned[0])
            yield Flag(kind, text, shown.get_absolute_url() if shown.pk else "")
    evidence = {s.position.oz for s in own if s.position.abrechnungsart not in Wiegeschein.ABRECHNUNGSARTEN}
    yield from only_evidence(evidence)


def of_vertrag(vertrag: Vertrag) -> Iterator[Flag]:
    for kind, text, concerned in _findings(vertrag, _counted(vertrag)):
        yield Flag(kind, text, concerned[-1].get_absolute_url())
