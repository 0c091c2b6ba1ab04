"""The code lists of EN 16931, as far as construction invoices use them."""

REVERSE_CHARGE = "AE"
CREDIT_NOTES = frozenset({"81", "83", "261", "262", "296", "308", "381", "396", "420", "458", "532"})

TYPES = {
    "326": "Teilrechnung",
    "380": "Rechnung",
    "381": "Gutschrift",
    "384": "Rechnungskorrektur",
    "386": "Vorauszahlungsrechnung",
    "389": "Selbst ausgestellte Rechnung",
    "751": "Buchungshilfe",
    "875": "Abschlagsrechnung",
    "876": "Teilschlussrechnung",
    "877": "Schlussrechnung",
}

_CODES_OF_UNIT = {
    "St": "C62 H87 XPP EA NAR NMP PCE",
    "psch": "LS",
    "mm": "MMT",
    "cm": "CMT",
    "m": "MTR LM",
    "km": "KMT KTM",
    "cm²": "CMK",
    "m²": "MTK",
    "ha": "HAR H18",
    "m³": "MTQ",
    "l": "LTR",
    "g": "GRM",
    "kg": "KGM",
    "t": "TNE",
    "min": "MIN",
    "h": "HUR LH",
    "d": "DAY E49",
    "Wo": "WEE",
    "Mt": "MON",
    "Jahr": "ANN",
    "kWh": "KWH",
    "MWh": "MWH",
    "tkm": "TKM",
    "Satz": "SET",
    "Paar": "PR NPR",
    "%": "P1",
}
UNITS = {code: unit for unit, codes in _CODES_OF_UNIT.items() for code in codes.split()}
"""UN/ECE Recommendations 20 and 21."""
