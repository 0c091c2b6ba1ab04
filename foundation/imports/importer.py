from dataclasses import dataclass, field
from typing import Any, ClassVar

from django import forms

from foundation.accounts.models import User
from foundation.accounts.roles import Role
from foundation.documents.models import Document


@dataclass(frozen=True)
class Source:
    """An uploaded file, what it is uploaded to, and the user's answers about it."""

    user: User
    target: Any
    document: Document
    data: bytes
    options: dict[str, Any] = field(default_factory=dict)
    decimal_sign: Any = None


class Importer:
    """One kind of import. An app lists its importers in `importers.IMPORTERS`."""

    art: ClassVar[str]
    title: ClassVar[str]
    """`Monatsmeldung`"""
    formats: ClassVar[str]
    """`CSV, xlsx, xls oder ods`"""
    target: ClassVar[str]
    """The model that is imported to: `vertrag.vertrag`, `vergabe.vergabe` or `accounts.behoerde`."""
    roles: ClassVar[tuple[Role, ...]]
    template: ClassVar[str]
    """The preview, included with the context that `preview` returns."""
    index: ClassVar[str] = ""
    """The route of the list that the import fills. Its menu entry is marked, and cancelling leads there."""
    button: ClassVar[str] = "Übernehmen"
    internal: ClassVar[bool] = False
    """Whether the original is hidden from the contractor."""

    def recognises(self, data: bytes) -> bool:
        raise NotImplementedError

    def form(self, source: Source, **binding: Any) -> forms.BaseForm:
        """Questions asked with the confirmation; their cleaned answers reach `commit` as `source.options`."""
        return forms.Form(**binding)

    def preview(self, source: Source) -> dict[str, Any]:
        """Read and check everything and save nothing. Raises a Refusal that names every fault."""
        raise NotImplementedError

    def commit(self, source: Source) -> Any:
        """Call the use case, inside the flow's transaction. Returns where to go next."""
        raise NotImplementedError
