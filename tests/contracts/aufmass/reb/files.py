"""Small DA11 files, built column by column."""


def row(formula, body, address, *, oz="01020030", mark=" ", text="", factor=""):
    return f"11{oz:9} {mark}{text:9}{factor:7}{formula:2}{body:38}{address:11}"


def comment(text, address):
    return f"1101020030  *{text:56}{address:11}"


def values(*cells):
    """Each cell may end in its operator."""
    padded = [cell if cell.endswith(tuple("+-*/=")) else f"{cell} " for cell in cells]
    return padded[0].rjust(10) + "".join(cell.rjust(7) for cell in padded[1:])


def da11(*rows, edition="2009", mask="1122PPPPI", encoding="cp850"):
    header = f"00        23.003{edition:4}{'Radweg':51}{mask}"
    return "".join(f"{line}\r\n" for line in (header, *rows)).encode(encoding)


ROWS = (
    comment("Aufmaß Böschung Süd, m³", "0001A0"),
    row("91", "(1,5+2,5)", "0001B0"),
    row("91", "/2=", "0001C0", mark="H"),
    row("05", values("3000", "4000", "0001C0", "10000"), "0001D0", text="Graben"),
    row("04", values("2000", "1250"), "0001E0", mark="Z", factor="-  2000"),
    row("22", values("", "0000", "0000", "4000", "0000"), "0002A0", oz="01020030a"),
    row("22", values("", "4000", "3000="), "0002B0", oz="01020030a"),
    row("", values("0001E0+", "500="), "0003A0", oz="01020040"),
)
