"""Small GAEB files. XML, GAEB_2000 and GAEB_90 hold the same LV."""

from decimal import Decimal

NET = Decimal("1790.36")


def element(name, content="", **attributes):
    shown = "".join(f' {key}="{value}"' for key, value in attributes.items())
    return f"<{name}{shown}>{content}</{name}>\n"


def item(number, short="", long="", *, tag="Item", index="", inner="", **fields):
    content = "".join(element(name, value) for name, value in fields.items()) + inner
    if short or long:
        outline = (
            f"<OutlineText><OutlTxt><TextOutlTxt><span>{short}</span></TextOutlTxt></OutlTxt></OutlineText>"
        )
        content += (
            f"<Description><CompleteText><DetailTxt>{long}</DetailTxt>{outline}</CompleteText></Description>"
        )
    return element(tag, content, ID=f"i{number}{index}", RNoPart=number, RNoIndex=index)


def section(number, content, title="", extra=""):
    label = element("LblTx", f"<p><span>{title}</span></p>")
    return element("BoQCtgy", label + element("BoQBody", content) + extra, RNoPart=number)


def xml(body, phase=86, totals="", namespace=None):
    boq = element("BoQInfo", "<LblBoQ>Ufermauer</LblBoQ>" + element("Totals", totals)) + element(
        "BoQBody", body
    )
    award = element("Award", element("DP", phase) + element("BoQ", boq))
    namespace = namespace or f"http://www.gaeb.de/GAEB_DA_XML/DA{phase}/3.3"
    root = element("GAEB", "<GAEBInfo><Version>3.3</Version></GAEBInfo>" + award, xmlns=namespace)
    return f'<?xml version="1.0" encoding="UTF-8"?>\n{root}'.strip().encode()


def block(name, content="", **values):
    lines = "".join(f" [{key}]{value}[end]\n" for key, value in values.items())
    return f"#begin[{name}]\n{lines}{content}#end[{name}]\n"


def position(oz, short="", long="", name="Position", **values):
    return block(name, block("Beschreibung", Kurztext=short, Langtext=long), OZ=oz, **values)


def gaeb_2000(body, phase=86, levels=(("LVStufe", 2),), **totals):
    mask = "".join(
        block("LVGlied", Typ=kind, Laenge=n) for kind, n in (*levels, ("Position", 4), ("Index", 1))
    )
    lv = block("LV", block("LVInfo", mask, Bez="Ufermauer", **totals) + body)
    return block("GAEB", block("Vergabe", lv, DP=phase)).strip().replace("\n", "\r\n").encode("cp1252")


def record(kind, **columns):
    """`c24="…"` puts a text at column 24."""
    line = kind.ljust(74)
    for column, text in columns.items():
        start = int(column[1:]) - 1
        line = line[:start] + text + line[start + len(text) :]
    return line


def gaeb_90(records, phase=86, **closing):
    lines = [record("00", c11=f"{phase}L", c63="11PPPPI0090"), record("01", c3="Ufermauer"), *records]
    lines.append(record("99", **closing))
    return "\r\n".join(f"{line}{n:06}" for n, line in enumerate(lines, 1)).encode("cp850")


XML = xml(
    section(
        "01",
        element(
            "Itemlist",
            item("0010", "Böschung räumen", "<Text><p><span>Größe 2</span></p></Text>",
                 MarkupIt="Yes", Qty="12.500", QU="m²", UP="80.125", IT="1001.56")
            + item("0010", "Stahl", index="A", ALNSerNo=1, Qty=3, QU="t", UP=900)
            + item("0020", "Pumpe", Provis="WithoutTotal", Qty=5, QU="d", UP=40)
            + item("0030", "Winterbau", tag="MarkupItem", MarkupType="IdentAsMark", Markup=10),
        ),
        "Erdbau",
        "<Totals><DiscountPcnt>3</DiscountPcnt></Totals>",
    )
    + section(
        "02",
        item("0010", "Räumen", LumpSumItem="Yes", Qty=1, QU="psch", UP=500)
        + item("0020", "Facharbeiter", HourIt="Yes", Qty=5, QU="h", UP="54.338"),
        "Sonstiges",
    ),
    totals="<Total>1840.36</Total><DiscountAmt>50</DiscountAmt>",
)  # fmt: skip

GAEB_2000 = gaeb_2000(
    block(
        "LVBereich",
        position("010010", "Böschung räumen", r"{\rtf1\ansi{\fonttbl{\f0\fcharset0 Arial;}}Gr\'f6\u223?e 2}",
                 Bezuschl="J", Menge="12,500", ME="m²", EP="80,125", GB="1001,56")
        + position("010010A", "Stahl", ZZLfdNr=1, Menge=3, ME="t", EP=900)
        + block("Hinweis", block("Beschreibung", Langtext="Nur bei Bedarf"))
        + position("010020", "Pumpe", Bedarf="E", Menge=5, ME="d", EP=40)
        + position("010030", "Winterbau", name="ZuschlPosition", ZuschlArt="Z", Zuschlag=10),
        OZ="01", Bez="Erdbau", NachlassProz=3,
    )
    + block(
        "LVBEREICH",
        position("020010", "Räumen", Menge=1, ME="psch", EP=500)
        + position("020020", "Facharbeiter", StPos="J", MENGE=5, ME="h", EP="54.338"),
        OZ="02", BezTx="Sonstiges",
    ),
    Summe="1840,36", NachlassAbs=50,
)  # fmt: skip

GAEB_90 = gaeb_90(
    [
        record("11", c3="01", c12="N"),
        record("12", c3="Erdbau"),
        record("21", c3="010010", c12="NNN", c20="E", c24="00000012500m²"),
        record("23", c3="010010", c13="00000080125", c25="000000100156"),
        record("25", c3="Böschung räumen"),
        record("26", c6="Größe 2"),
        record("21", c3="010010A", c12="ANN", c24="00000003000t"),
        record("23", c3="010010A", c13="0000090000"),
        record("25", c3="Stahl"),
        record("20"),
        record("26", c6="Nur bei Bedarf"),
        record("21", c3="010020", c12="NEN", c24="00000005000d"),
        record("23", c3="010020", c13="0000004000"),
        record("25", c3="Pumpe"),
        record("21", c3="010030", c12="NNN", c20="Z"),
        record("23", c3="010030", c57="01000"),
        record("25", c3="Winterbau"),
        record("31", c3="01"),
        record("32", c3="01", c25="0970000"),
        record("11", c3="02", c12="N"),
        record("12", c3="Sonstiges"),
        record("21", c3="020010", c12="NNN", c24="00000001000psch"),
        record("23", c3="020010", c13="0000050000"),
        record("25", c3="Räumen"),
        record("21", c3="020020", c12="SNN", c24="00000005000h"),
        record("23", c3="020020", c13="00000054338"),
        record("25", c3="Facharbeiter"),
        record("31", c3="02"),
    ],
    c3="000000184036",
    c38="-000000005000",
    c70="00006",
)

ALL = {"xml": XML, "2000": GAEB_2000, "90": GAEB_90}
