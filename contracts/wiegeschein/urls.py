from datetime import date

from django.urls import path, register_converter

from contracts.wiegeschein.views import days, entry


class DayConverter:
    regex = "[0-9]{4}-[0-9]{2}-[0-9]{2}"

    def to_python(self, value: str) -> date:
        return date.fromisoformat(value)

    def to_url(self, value: date | str) -> str:
        return str(value)


register_converter(DayConverter, "day")

_IN_VERTRAG = "vertraege/<int:vertrag_id>/wiegescheine/"

app_name = "wiegeschein"
urlpatterns = [
    path(_IN_VERTRAG, days.index, name="tage"),
    path(f"{_IN_VERTRAG}neu/", entry.new, name="new"),
    path(f"{_IN_VERTRAG}vorlage/", entry.template, name="template"),
    path(f"{_IN_VERTRAG}<day:tag>/", days.day, name="tag"),
    path(f"{_IN_VERTRAG}<day:tag>/unterzeichnen/", days.sign, name="sign"),
    path(f"{_IN_VERTRAG}<day:tag>/papier/", days.sign, {"paper": True}, name="paper"),
    path("wiegescheine/<int:nachweis_id>/bearbeiten/", entry.edit, name="edit"),
    path("wiegescheine/<int:nachweis_id>/ersetzen/", entry.replace, name="replace"),
    path("wiegescheine/<int:nachweis_id>/entsorgungsnachweis/", entry.proof, name="proof"),
]
