"""Charts as SVG files that stand alone: no script, and no reference to anything outside."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from decimal import Decimal, localcontext
from textwrap import shorten

import pygal
from lxml import etree
from pygal.style import Style

from billing.gleitung.klausel.model import Result
from billing.gleitung.klausel.prices import EXACT, indices_of, price_at
from foundation.german import euro, number
from foundation.money import round_half_up
from foundation.months import Month
from foundation.terminal import one_line

_SVG = "{http://www.w3.org/2000/svg}"
_MOST_LABELS = 10
_STYLE = Style(
    background="#ffffff",
    plot_background="#ffffff",
    foreground="#212529",
    foreground_strong="#212529",
    foreground_subtle="#adb5bd",
    colors=("#0b4f9e", "#a94400", "#495057"),
    font_family="sans-serif",
    label_font_size=13,
    major_label_font_size=13,
    guide_stroke_color="#dee2e6",
    major_guide_stroke_color="#dee2e6",
    guide_stroke_dasharray="none",
    major_guide_stroke_dasharray="none",
    stroke_width="2.5",
    opacity="1",
    stroke_opacity="1",
)


def monthly_prices(result: Result, entry_id: str) -> dict[Month, Decimal | None]:
    """An entry's price in every month from the Eröffnung to its series' last value; None in a gap."""
    case, base = result.case, result.bases[entry_id]
    first = case.klausel.eroeffnung
    with localcontext(EXACT):
        indices = indices_of(case, base.entry.reihe)
        months = first.through(max([first, *indices]))
        return {month: price_at(case, base, indices[month]) if month in indices else None for month in months}


def running_saldo(result: Result) -> dict[Month, Decimal]:
    """The Saldo at the end of every month from the Eröffnung to the last row that has an amount."""
    amounts: dict[Month, Decimal] = defaultdict(Decimal, {result.case.klausel.eroeffnung: Decimal(0)})
    for line in result.zeilen:
        if line.betrag is not None:
            amounts[line.row.monat] += line.betrag
    saldo, running = Decimal(0), {}
    for month in min(amounts).through(max(amounts)):
        running[month] = saldo = saldo + amounts[month]
    return running


def price_chart(result: Result, entry_id: str) -> bytes:
    base = result.bases[entry_id]
    prices = monthly_prices(result, entry_id)
    unit = f"€/{base.entry.unit}"
    summary = f"Basiswert {number(base.basiswert, 2)} {unit}."
    if known := [(month, price) for month, price in prices.items() if price is not None]:
        summary += f" Letzter Monatspreis ({known[-1][0]}): {number(known[-1][1], 2)} {unit}."
    title = f"Monatspreis und Basiswert in {unit}: {base.entry.label}"
    return _chart(title, summary, "Monatspreis", prices, [("Basiswert", base.basiswert)])


def saldo_chart(result: Result) -> bytes:
    """The municipal Selbstbehalt knows no Bagatelle, so its chart has the Saldo alone."""
    saldo = running_saldo(result)
    title, summary = "Aufgelaufener Saldo in €", f"Saldo {euro(result.saldo)}."
    levels = []
    if result.bagatellbetrag:
        title = "Aufgelaufener Saldo und Bagatellgrenze in €"
        summary += f" Bagatellbetrag {euro(result.bagatellbetrag)}."
        levels.append(("Bagatellgrenze", result.bagatellbetrag))
        if min(saldo.values()) < 0:
            levels.append(("Untere Bagatellgrenze", -result.bagatellbetrag))
    return _chart(title, summary, "Saldo", saldo, levels)


def _chart(
    title: str,
    summary: str,
    name: str,
    values: Mapping[Month, Decimal | None],
    levels: Sequence[tuple[str, Decimal]],
) -> bytes:
    months = list(values)
    if len(months) == 1:
        months.append(months[0].plus(1))  # a level needs two points to be a line
    chart = pygal.Line(
        title=shorten(one_line(title), 140, placeholder=" …"),
        style=_STYLE,
        js=[],
        width=840,
        height=380,
        legend_at_bottom=True,
        legend_at_bottom_columns=3,
        truncate_label=-1,
        truncate_legend=-1,
        x_labels_major_every=-(-len(months) // _MOST_LABELS),
        show_minor_x_labels=False,
        max_scale=8,
        value_formatter=lambda value: number(round_half_up(Decimal(value), 4)),
    )
    chart.uuid = "gleitung"
    chart.x_labels = [str(month) for month in months]
    chart.add(name, [None if v is None else float(v) for v in values.values()])
    for label, level in levels:
        dashed = {"dasharray": "8, 5"}
        chart.add(label, [float(level)] * len(months), show_dots=False, stroke_style=dashed)
    return _standalone(chart.render(), title, summary)


def _standalone(svg: bytes, title: str, summary: str) -> bytes:
    root = etree.fromstring(svg, etree.XMLParser(remove_comments=True, remove_pis=True))
    etree.strip_elements(root, f"{_SVG}script", f"{_SVG}title", f"{_SVG}desc")
    root.set("role", "img")
    root.set("lang", "de")
    for place, (tag, text) in enumerate((("title", title), ("desc", summary))):
        element = etree.Element(f"{_SVG}{tag}")
        element.text = one_line(text)
        root.insert(place, element)
    return etree.tostring(root, encoding="utf-8", xml_declaration=True)
