"""Small files in each layout. Betonstahl: Destatis, table 61241-0004. Rates: ECB. The rest is invented."""

import zipfile
from io import BytesIO

import xlsxwriter

_DIMENSIONS = "".join(
    f"{n}_variable_code;{n}_variable_label;{n}_variable_attribute_code;{n}_variable_attribute_label;"
    for n in (1, 2, 3)
)


def _flat_row(month, value, unit="2021=100", flag="e"):
    return (
        "61241;Erzeugerpreise;JAHR;Jahr;2024;GP19N1;GP2019;GP19-241062100;Betonstahl;"
        f"MONAT;Monate;MONAT{month:02};Monat;DINSG;Deutschland;DG;Deutschland;{value};{unit};PRE001;Index;{flag}\n"
    )


FLAT = (
    f"\ufeffstatistics_code;statistics_label;time_code;time_label;time;{_DIMENSIONS}"
    "value;value_unit;value_variable_code;value_variable_label;value_q\n"
    + _flat_row(3, "...", flag="")
    + _flat_row(1, "-1,2", unit="%")
    + _flat_row(1, "88,4")
    + _flat_row(2, "90,3", flag="p")
)
OLD_FLAT = (
    "Statistik_Code;Statistik_Label;Zeit_Code;Zeit_Label;Zeit;"
    "1_Merkmal_Code;1_Merkmal_Label;1_Auspraegung_Code;1_Auspraegung_Label;"
    "2_Merkmal_Code;2_Merkmal_Label;2_Auspraegung_Code;2_Auspraegung_Label;PRE001__Index__2021=100\n"
    "61241;Erzeugerpreise;JAHR;Jahr;2024;MONAT;Monate;MONAT03;März;GP19N1;GP;GP19-241062100;Betonstahl;x\n"
    "61241;Erzeugerpreise;JAHR;Jahr;2024;MONAT;Monate;MONAT01;Januar;GP19N1;GP;GP19-241062100;Betonstahl;88,4\n"
    "61241;Erzeugerpreise;JAHR;Jahr;2024;MONAT;Monate;MONAT02;Februar;GP19N1;GP;GP19-241062100;Betonstahl;90,3\n"
)
WIDE = """Tabelle: 61241-0004
Erzeugerpreisindex (2021=100);;;;;;;
;;2023;;2024;;;
;;Dezember;;Januar;;Februar;
GP19-241062100;  Betonstahl;.;;88,4;e;90,3;p
__________
Stand: 01.03.2024
"""
IN_ROWS = """GENESIS-Tabelle: 61241-0004
Erzeugerpreisindex;;;;
;;GP19-241062100;;Veränderung zum Vormonat
;;Betonstahl;;
;;2021=100;;in (%)
2024;Januar;88,4;e;-0,5
;Februar;90,3;p;+2,1
;März;...;;...
__________
"""
SIMPLE = """Reihe;Monat;Wert;Basis;Kennzeichen
GP19-241062100;01/2024;88,4;2021 = 100;e
GP19-241062100;03/2024;...;2021 = 100;
GP19-241062100;02/2024;90,3;2021 = 100;p
"""
ECB_CSV = """KEY,FREQ,TIME_PERIOD,OBS_VALUE,OBS_STATUS,UNIT
EXR.M.USD.EUR.SP00.A,M,2024-01,1.0905136363636,A,USD
EXR.M.USD.EUR.SP00.E,M,2024-01,1.0837,A,USD
EXR.M.USD.EUR.SP00.A,M,2024-03,1.08722,A,USD
"""
ECB_PORTAL = """"DATE","TIME PERIOD","US dollar/Euro (EXR.M.USD.EUR.SP00.A)"
"2024-01-31","2024Jan","1.0905136363636"
"2024-03-31","2024Mar","1.08722"
"""
SDMX = """<GenericData xmlns="urn:message" xmlns:g="urn:generic"><DataSet><g:Series><g:SeriesKey>
<g:Value id="FREQ" value="M"/><g:Value id="CURRENCY" value="USD"/><g:Value id="CURRENCY_DENOM" value="EUR"/>
<g:Value id="EXR_TYPE" value="SP00"/><g:Value id="EXR_SUFFIX" value="A"/></g:SeriesKey>
<g:Obs><g:ObsDimension value="2024-01"/><g:ObsValue value="1.0905136363636"/></g:Obs>
<g:Obs><g:ObsDimension value="2024-02"/><g:ObsValue value="NaN"/></g:Obs>
<g:Obs><g:ObsDimension value="2024-03"/><g:ObsValue value="1.08722"/></g:Obs>
</g:Series></DataSet></GenericData>"""
SDMX_SPECIFIC = """<m:StructureSpecificData xmlns:m="urn:message"><m:DataSet>
<Series FREQ="M" CURRENCY="USD" CURRENCY_DENOM="EUR" EXR_TYPE="SP00" EXR_SUFFIX="A">
<Obs TIME_PERIOD="2024-01" OBS_VALUE="1.0905136363636"/><Obs TIME_PERIOD="2024-03" OBS_VALUE="1.08722"/>
</Series></m:DataSet></m:StructureSpecificData>"""
BERICHT_ROWS = [
    ["Statistik", "Systematik", "Erzeugnis", "Masseinheit", "Monat", "Jahr", "Indexwert"],
    ["Erzeugerpreise", "GP19-2410 62 100", "Betonstahl", "2021=100", "Januar", 2024, 88.4],
    ["Erzeugerpreise", "GP19-2410 62 100", "Betonstahl", "2021=100", "Februar", 2024, "90,3 r"],
    ["Ende der Tabelle."],
]


def workbook(sheets):
    data = BytesIO()
    with xlsxwriter.Workbook(data, {"in_memory": True, "default_date_format": "mmm yy"}) as book:
        for name, rows in sheets.items():
            sheet = book.add_worksheet(name)
            for number, row in enumerate(rows):
                sheet.write_row(number, 0, row)
    return data.getvalue()


def zipped(*texts):
    data = BytesIO()
    with zipfile.ZipFile(data, "w") as archive:
        for number, text in enumerate(texts):
            archive.writestr(zipfile.ZipInfo(f"{number}.csv"), text)
    return data.getvalue()


INDEX_FILES = {
    "flat": FLAT.encode(),
    "flat zipped": zipped(FLAT),
    "old flat": OLD_FLAT.encode("latin-1"),
    "wide": WIDE.encode(),
    "months in rows": IN_ROWS.encode(),
    "bericht": workbook({"Titel": [["Statistischer Bericht"]], "csv-61241-01": BERICHT_ROWS}),
    "simple": SIMPLE.encode(),
}
RATE_FILES = {
    "csv": ECB_CSV.encode(),
    "portal": ECB_PORTAL.encode(),
    "sdmx": SDMX.encode(),
    "sdmx specific": SDMX_SPECIFIC.encode(),
}
FILES = INDEX_FILES | RATE_FILES
