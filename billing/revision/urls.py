from django.urls import include, path

from billing.revision.views import akte, journal, notes, search, verify

app_name = "revision"

_of_authority = [
    path("", search.vertraege, name="search"),
    path("rechnungen/", search.rechnungen, name="rechnungen"),
    path("nachweise/", search.nachweise, name="nachweise"),
    path("auffaelligkeiten/", search.flags, name="all-flags"),
    path("bemerkungen/", notes.of_authority, name="all-notes"),
    path("journal/", journal.of_authority, name="journal"),
]
_of_vertrag = [
    path("", journal.of_vertrag, name="akte"),
    path("auffaelligkeiten/", akte.flags, name="flags"),
    path("dateien/", akte.documents, name="files"),
    path("bemerkungen/", notes.of_vertrag, name="notes"),
    path("bemerkungen/neu/", notes.create, name="note-new"),
    path("pruefakte/", akte.pruefakte, name="pruefakte"),
]
urlpatterns = [
    path("revision/", include(_of_authority)),
    path("vertraege/<int:vertrag_id>/pruefung/", include(_of_vertrag)),
    path("bemerkungen/<int:bemerkung_id>/", notes.detail, name="note"),
    path("journal/<int:entry_id>/", journal.subject, name="subject"),
    path("dokument-pruefen/", verify.upload, name="verify"),
]
