"""A signed record as one sealed PDF: the Original, then the Durchschrift (V 450 no. 2.4)."""

from io import BytesIO

from PIL import Image, ImageOps

from contracts.mengen.models import Nachweis
from foundation.db.rows import canonical
from foundation.documents import store
from foundation.documents.printing import sealed_pdf
from foundation.documents.queue import Progress
from foundation.workflow import services as workflow

_LONGEST_SIDE = 1400


def _for_print(data: bytes) -> bytes | None:
    """A photo at print size; None for a file that is no readable picture, which is then only listed."""
    try:
        with Image.open(BytesIO(data), formats=["JPEG", "PNG"]) as original:
            original.thumbnail((_LONGEST_SIDE, _LONGEST_SIDE))
            picture = ImageOps.exif_transpose(original).convert("RGBA")
    except (OSError, ValueError, SyntaxError, Image.DecompressionBombError):
        return None
    page, result = Image.new("RGB", picture.size, "white"), BytesIO()
    page.paste(picture, mask=picture)
    page.save(result, "JPEG", quality=85)
    return result.getvalue()


def print_nachweis(nachweis: Nachweis, progress: Progress) -> bytes:
    anlagen = list(nachweis.anlagen.select_related("document"))
    pictures = {a: _for_print(store.read(a.document)) for a in anlagen if a.document.is_image}
    context = {
        "behoerde": nachweis.vertrag.behoerde,
        "vertrag": nachweis.vertrag,
        "title": str(nachweis),
        "nachweis": nachweis,
        "anlagen": anlagen,
        "pictures": [anlage for anlage, picture in pictures.items() if picture],
        "scans": store.of(nachweis, "scan"),
        "vermerke": workflow.history(nachweis).filter(durchgang=nachweis.durchgang),
        "copies": ["Original", "Durchschrift"],
    }
    return sealed_pdf(
        "mengen/nachweis_pdf.html",
        context,
        attachments={"nachweis.json": canonical(nachweis.content()).encode()},
        images={str(anlage.pk): picture for anlage, picture in pictures.items() if picture},
        progress=progress,
    )
