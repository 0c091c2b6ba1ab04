"""What a sheet must satisfy to be saved, and to be signed (V 450 nos. 2, 7 and 8)."""

from collections.abc import Iterator, Sequence
from decimal import Decimal

from contracts.aufmass.models import Aufmassblatt, Messung, Sollblatt
from contracts.aufmass.pauschal import Pauschalen
from contracts.aufmass.rechenkern import ExpressionError, evaluate
from contracts.mengen.models import Nachweis
from foundation import german
from foundation.errors import Problem, ReadError, Refusal
from foundation.months import Month

Sheet = Aufmassblatt | Sollblatt
S = Nachweis.Status
SHORTEST_DESCRIPTION = 20
FROM_FILE = "stammt aus einer Datei. Seine Zeilen ersetzt eine geänderte Datei."


def check_head(blatt: Sheet) -> None:
    if blatt.monat > Month.of(blatt.datum):
        raise Refusal(f"Der Monat {blatt.monat} liegt nach dem Datum des Blatts.", field="monat")
    if not blatt.ort.strip():
        raise Refusal("Bitte geben Sie den Ort an, etwa das Bauteil oder die Achse.", field="ort")
    if isinstance(blatt, Sollblatt):
        if blatt.freigabe_am > blatt.datum:
            raise Refusal("Die Freigabe liegt nach dem Datum des Blatts.", field="freigabe_am")
        return
    before = blatt.anschluss
    if before and (before.vertrag_id != blatt.vertrag_id or before.nummer >= blatt.nummer):
        raise Refusal("Anschließen lässt sich nur an ein früheres Blatt dieses Vertrags.", field="anschluss")
    if blatt.verfahren == blatt.Verfahren.GPS and not blatt.gelaende:
        raise Refusal("GPS ist nur für Geländeaufnahmen zulässig (V 450 Nr. 2.3).", field="gelaende")
    for name, what in (("geraet", "das Messgerät"), ("genauigkeit", "die Genauigkeitsprüfung")):
        if blatt.verfahren != blatt.Verfahren.HAND and not getattr(blatt, name).strip():
            raise Refusal(f"Bei einer Messung mit Gerät geben Sie bitte {what} an.", field=name)


def _lacks_length(line: Messung) -> bool:
    return line.laenge is None and not line.ansatz and (line.breite, line.hoehe) != (None, None)


def _measurement_faults(line: Messung) -> Iterator[str]:
    sizes = [value for value in (line.laenge, line.breite, line.hoehe) if value is not None]
    if not sizes and not line.ansatz and line.anzahl is None:
        yield "Die Zeile enthält kein Maß."
    if any(size < 0 for size in sizes) or (line.ist or 0) < 0:
        yield "Ein Maß ist negativ. Für einen Abzug geben Sie die Anzahl -1 an."
    if line.bis is not None and line.von is None:
        yield "Die Station „von“ fehlt."
    elif line.von is not None and line.bis not in (None, line.von) and _lacks_length(line):
        metres = german.number(abs((line.bis or 0) - line.von))
        yield f"Die Länge fehlt. Die Stationen geben nur den Ort an; zwischen ihnen liegen {metres} m."
    if not line.position and len(line.text.strip()) < SHORTEST_DESCRIPTION:
        yield (
            "Bitte die OZ angeben. Eine Leistung ohne OZ braucht eine ausführliche Beschreibung "
            f"(mindestens {SHORTEST_DESCRIPTION} Zeichen)."
        )
    try:
        evaluate(line.ansatz or "1")
        evaluate(f"{german.typed(line.anzahl or Decimal(1))}*({line.product.strip('= ')})")
    except ExpressionError as error:
        yield error.cause


def _progress_faults(line: Messung, pauschalen: Pauschalen) -> Iterator[str]:
    if line.prozent is None or not 0 <= line.prozent <= 100:
        yield "Der Fortschritt muss zwischen 0 und 100 % liegen."
    if not pauschalen.covered(line):
        yield "Dazu gehört keine beauftragte Position mit der Abrechnungsart „Pauschal“."


def _replacement_faults(blatt: Sheet, old: Messung) -> Iterator[str]:
    sheet = old.blatt
    if (sheet.vertrag_id, sheet.art, sheet.status) != (blatt.vertrag_id, blatt.art, S.UNTERZEICHNET):
        yield "Ersetzen lässt sich nur eine Zeile eines unterzeichneten Blatts derselben Art."
    elif not sheet.specific.is_replaceable and blatt.is_replaceable:
        yield f"{sheet} {FROM_FILE}"
    elif whole := sheet.ersatz.exclude(status=S.VERWORFEN).first():
        yield f"{sheet} wird schon vollständig durch {whole} ersetzt."
    elif other := old.ersatz.exclude(blatt__status=S.VERWORFEN).exclude(blatt=blatt).first():
        yield f"{old} wird schon durch {other} ersetzt."


def check_lines(blatt: Sheet, lines: Sequence[Messung]) -> None:
    if not lines:
        raise Refusal("Bitte tragen Sie mindestens eine Zeile ein.")
    recordable = set(blatt.vertrag.positionen.recordable().values_list("pk", flat=True))
    pauschalen, problems = Pauschalen(blatt.vertrag), []
    for line in lines:
        faults = []
        if line.position and line.position.pk not in recordable:
            faults.append(f"Die OZ {line.position.oz} lässt sich in diesem Vertrag nicht aufmessen.")
        elif getattr(blatt, "pauschal", False):
            faults += _progress_faults(line, pauschalen)
        elif line.prozent is not None or line.abschnitt:
            faults.append("Der Fortschritt einer Pauschale gehört auf ein eigenes Blatt.")
        elif not getattr(blatt, "aus_datei", False):
            faults += _measurement_faults(line)
        if line.ersetzt:
            faults += _replacement_faults(blatt, line.ersetzt)
        problems += [Problem(f"Zeile {line.nr}", fault) for fault in faults]
    if problems:
        raise ReadError(problems)
    if blatt.ersetzt:
        if not blatt.ersetzt.specific.is_replaceable:
            raise Refusal(f"{blatt.ersetzt} {FROM_FILE}")
        pending = Messung.objects.filter(ersetzt__blatt=blatt.ersetzt)
        if other := pending.exclude(blatt__status__in=[S.VERWORFEN, S.UNTERZEICHNET]).first():
            raise Refusal(
                f"{other.blatt} ersetzt eine Zeile von {blatt.ersetzt} und ist noch offen. "
                "Bitte lassen Sie es zuerst unterzeichnen oder verwerfen."
            )
    if getattr(blatt, "pauschal", False):
        earlier = Messung.objects.in_force().filter(blatt__vertrag=blatt.vertrag, prozent__isnull=False)
        replaced = {line.ersetzt_id for line in lines}
        staying = [e for e in earlier if e.pk not in replaced and e.blatt_id != blatt.ersetzt_id]
        pauschalen.check(staying, lines)


def check_for_signing(blatt: Sheet) -> None:
    check_head(blatt)
    check_lines(blatt, list(blatt.messungen.select_related("position", "abschnitt", "ersetzt__blatt")))
    if isinstance(blatt, Sollblatt):
        if not blatt.kontrolliert:
            raise Refusal("Soll-Daten gelten nur, wenn sie kontrolliert sind (V 450 Nr. 7.2).")
        if not blatt.anlagen.exists():
            raise Refusal("Bitte fügen Sie die freigegebene Zeichnung als Anlage bei.")
    elif blatt.verfahren != blatt.Verfahren.HAND and not blatt.anlagen.exists():
        raise Refusal("Bitte fügen Sie den Ausdruck der Messdaten als Anlage bei (V 450 Nr. 2.3).")
