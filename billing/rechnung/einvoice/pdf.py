"""Takes the invoice XML out of a ZUGFeRD or Factur-X PDF."""

from io import BytesIO

from pypdf import PdfReader
from pypdf.errors import FileNotDecryptedError

from foundation.errors import ReadError
from foundation.files.limits import check_size

XML_NAMES = ("factur-x.xml", "zugferd-invoice.xml", "xrechnung.xml")
_MOST_FILES = 5


def is_pdf(data: bytes) -> bool:
    return b"%PDF-" in data[:1024]


def embedded_xml(data: bytes) -> dict[bytes, str]:
    """Content → name of the embedded files with a standard name; failing those, of any XML files."""
    check_size(data)
    if b"%%EOF" not in data[-2048:]:
        raise ReadError.at("", "Die PDF-Datei ist unvollständig.")
    try:
        files = [
            (str(file.alternative_name or file.name), file)
            for file in PdfReader(BytesIO(data)).attachment_list
        ]
        chosen = [(name, file) for name, file in files if name.lower() in XML_NAMES]
        chosen = chosen or [(name, file) for name, file in files if name.lower().endswith(".xml")]
        return {bytes(file.content): name for name, file in chosen[:_MOST_FILES]}
    except FileNotDecryptedError:
        raise ReadError.at("", "Die PDF-Datei ist mit einem Kennwort geschützt.") from None
    except Exception as error:  # on a damaged file pypdf raises built-in errors of every kind
        raise ReadError.at("", "Die PDF-Datei ist beschädigt oder ihr Anhang ist zu groß.") from error
