import socket
from io import BytesIO

import pytest
from fontTools.ttLib import TTFont
from PIL import Image
from pypdf import PdfReader

from foundation.documents.pdf.check import embedded_files
from foundation.documents.pdf.render import render_pdf
from tests.foundation.documents.pdf.tools import ATTACHMENTS, page, poppler


def png():
    data = BytesIO()
    Image.new("RGB", (4, 4), "red").save(data, "PNG")
    return data.getvalue()


def first_page(pdf):
    return PdfReader(BytesIO(pdf)).pages[0]


def test_the_pdf_is_tagged_and_declares_pdfa_3(plain):
    root = PdfReader(BytesIO(plain)).root_object
    assert root["/MarkInfo"]["/Marked"] and root["/StructTreeRoot"] and root["/Lang"] == "de"
    assert b'pdfaid:part="3"' in root["/Metadata"].get_data()
    assert "15.638,00 €" in first_page(plain).extract_text()


def test_pdfdetach_finds_the_attachments(sealed, tmp_path):
    poppler("pdfdetach", sealed, tmp_path, "-saveall")
    assert {name: (tmp_path / name).read_bytes() for name in ATTACHMENTS} == ATTACHMENTS


def test_each_weight_is_embedded_and_figures_are_equally_wide():
    body = "".join(f'<p style="font-weight: {weight}">10</p>' for weight in (400, 600, 700))
    pdf = render_pdf(page(body), stylesheet="p { font-variant-numeric: tabular-nums }")
    widths = {}
    for font in first_page(pdf)["/Resources"]["/Font"].values():
        assert "Source-Sans-3" in font["/BaseFont"]
        glyphs = font["/DescendantFonts"][0]
        embedded = TTFont(BytesIO(glyphs["/FontDescriptor"]["/FontFile2"].get_data()))
        (widths[embedded["OS/2"].usWeightClass],) = {width for run in glyphs["/W"][1::2] for width in run}
    assert widths[400] < widths[600] < widths[700]


def test_given_images_are_shown():
    svg = b'<svg xmlns="http://www.w3.org/2000/svg" width="90" height="30"><text y="20">Kurve</text></svg>'
    body = '<img src="image:Wappen groß" alt="W"><img src="image:chart" alt="D">'
    shown = first_page(render_pdf(page(body), stylesheet="", images={"Wappen groß": png(), "chart": svg}))
    assert len(shown.images) == 1
    assert "Kurve" in shown.extract_text()


def test_no_file_and_no_address_is_loaded(tmp_path):
    (tmp_path / "a.png").write_bytes(png())
    (tmp_path / "a.css").write_text("body::after { content: 'GELADEN' }")
    with socket.create_server(("127.0.0.1", 0)) as server:
        body = style = inner = ""
        for base in (tmp_path.as_uri(), str(tmp_path), f"http://127.0.0.1:{server.getsockname()[1]}"):
            style += f'@import "{base}/a.css";'
            inner += f'<image href="{base}/a.png" width="4" height="4"/><use href="{base}/a.svg#a"/>'
            body += (
                f'<link rel="stylesheet" href="{base}/a.css"><link rel="attachment" href="{base}/a.css">'
                f'<a rel="attachment" href="{base}/a.css">a</a><img src="{base}/a.png" alt="b">'
                f'<object data="{base}/a.png"></object><p style="background: url({base}/a.png)">c</p>'
            )
        svg = f'<svg xmlns="http://www.w3.org/2000/svg" width="9" height="9">{inner}</svg>'
        html = page(f'{body}{svg}<img src="image:svg" alt="d">')
        pdf = render_pdf(html, stylesheet=style, images={"svg": svg.encode()})
        server.setblocking(False)
        with pytest.raises(BlockingIOError):
            server.accept()
    assert not first_page(pdf).images
    assert "GELADEN" not in first_page(pdf).extract_text()
    assert embedded_files(pdf) == {}


def test_progress_counts_pages():
    pages = []
    render_pdf(page("<p>a<p>b<p>c"), stylesheet="p { break-after: page }", progress=pages.append)
    assert pages == [1, 2, 3]


@pytest.mark.parametrize("tag", ["span", "strong", "em"])
def test_european_names_and_signs_print_in_our_font(tag):
    text = "Łódź Dvořák Işık Țară Жуков Ψαράς ² ³ × ÷ − € ‰"
    printed = first_page(render_pdf(page(f"<{tag}>{text}</{tag}>"), stylesheet=""))
    assert "".join(printed.extract_text().split()) == "".join(text.split())
    assert all("Source-Sans-3" in font["/BaseFont"] for font in printed["/Resources"]["/Font"].values())


def test_a_character_that_no_font_has_leaves_the_rest_printed(tmp_path):
    pdf = render_pdf(page("<p>Beton \u0378</p>"), stylesheet="")
    poppler("pdftotext", pdf, tmp_path)
    (text,) = tmp_path.glob("*.txt")
    assert "Beton" in text.read_text(encoding="utf-8")
