"""HTML to tagged PDF/A-3. The renderer sees the font and the images it is given, and nothing else."""

import gc
import logging
from collections.abc import Callable, Mapping
from contextvars import ContextVar
from io import BytesIO
from typing import Any
from urllib.parse import unquote

from weasyprint import CSS, HTML, Attachment
from weasyprint.text.fonts import FontConfiguration
from weasyprint.urls import URLFetcher, URLFetcherResponse

from foundation.documents.pdf.fonts import font_faces

_BASE_STYLE = 'html { font-family: "Source Sans 3", sans-serif }'
_RARE_COLLECTIONS = 100_000

_listener: ContextVar[Callable[[int], None] | None] = ContextVar("pdf_progress", default=None)


def _report_page(record: logging.LogRecord) -> bool:
    """WeasyPrint tells its progress only through a logger. Pass on the pages and log nothing."""
    listener = _listener.get()
    if listener and str(record.msg).endswith("Page %d") and isinstance(record.args, tuple):
        listener(int(str(record.args[0])))
    return False


logging.getLogger("weasyprint.progress").setLevel(logging.INFO)
logging.getLogger("weasyprint.progress").addFilter(_report_page)
logging.getLogger("fontTools").setLevel(logging.ERROR)


class _OwnAssets(URLFetcher):
    def __init__(self, images: Mapping[str, bytes]) -> None:
        super().__init__(allowed_protocols=())
        self._images = images

    def fetch(self, url: str, headers: Any = None) -> URLFetcherResponse:
        _, fonts = font_faces()
        if url in fonts:
            return URLFetcherResponse(url, fonts[url])
        scheme, _, name = unquote(url).partition(":")
        if scheme == "image" and name in self._images:
            return URLFetcherResponse(url, self._images[name])
        raise ValueError("not one of the document's own assets")


def render_pdf(
    html: str,
    *,
    stylesheet: str,
    attachments: Mapping[str, bytes] = {},
    images: Mapping[str, bytes] = {},
    progress: Callable[[int], None] | None = None,
) -> bytes:
    """Render a page that has a `<title>` and `<html lang>`.

    `<img src="image:NAME">` shows `images[NAME]` (PNG, JPEG or SVG); any other address stays empty.
    `progress` gets the number of each page as it is laid out, and starts again at 1 on a second pass.
    """
    fetcher, fonts = _OwnAssets(images), FontConfiguration()
    embedded = [
        Attachment(file_obj=BytesIO(data), name=name, description=name, relationship="Data")
        for name, data in sorted(attachments.items())
    ]
    token, thresholds = _listener.set(progress), gc.get_threshold()
    # Layout makes millions of objects that stay alive; searching them for garbage so often is wasted time.
    gc.set_threshold(_RARE_COLLECTIONS, *thresholds[1:])
    try:
        styles = [
            CSS(string=text, url_fetcher=fetcher, font_config=fonts)
            for text in (font_faces()[0], _BASE_STYLE, stylesheet)
        ]
        pdf: bytes = HTML(string=html, url_fetcher=fetcher).write_pdf(
            stylesheets=styles, font_config=fonts, attachments=embedded, pdf_variant="pdf/a-3a", pdf_tags=True
        )
    finally:
        _listener.reset(token)
        gc.set_threshold(*thresholds)
    return pdf
