"""From a template to a sealed PDF/A-3."""

import re
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from django.conf import settings
from django.contrib.staticfiles import finders
from django.template.loader import render_to_string

from foundation.documents.queue import Progress

# For guessing the number of pages, of which the progress is a share.
_ROWS_A_PAGE, _CHARACTERS_A_PAGE = 26, 8000
_NOT_IN_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ufffe\uffff]")
"""The PDF's metadata are XML. Text pasted from Word has such characters: its soft line break is one."""


def sealed_pdf(
    template: str,
    context: Mapping[str, Any],
    *,
    attachments: Mapping[str, bytes] | None = None,
    images: Mapping[str, bytes] | None = None,
    progress: Progress | None = None,
) -> bytes:
    """Render a template that extends `pdf/base.html`; `context` holds at least `behoerde` and `title`."""
    # WeasyPrint and pyHanko load slowly, and only the worker needs them.
    from foundation.documents.pdf.render import render_pdf
    from foundation.documents.pdf.seal import ensure_seal, seal_pdf

    html = _NOT_IN_XML.sub(" ", render_to_string(template, dict(context)))
    pages = 2 + max(html.count("<tr") // _ROWS_A_PAGE, len(html) // _CHARACTERS_A_PAGE)
    pdf = render_pdf(
        html,
        stylesheet=Path(str(finders.find("css/pdf.css"))).read_text(encoding="utf-8"),
        attachments=attachments or {},
        images=images or {},
        progress=progress and (lambda page: progress(min(90 * page // pages, 90))),
    )
    ensure_seal(settings.SEAL_DIR, context["behoerde"].name)
    return seal_pdf(pdf, settings.SEAL_DIR, reason=context["title"])
