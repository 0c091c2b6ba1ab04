from django.urls import path

from contracts.mengen.views import ledger, nachweis, soll_ist

app_name = "mengen"
urlpatterns = [
    path("vertraege/<int:vertrag_id>/mengenbuch/", ledger.mengenbuch, name="mengenbuch"),
    path("vertraege/<int:vertrag_id>/soll-ist/", soll_ist.show, name="soll-ist"),
    path("positionen/<int:position_id>/", ledger.position, name="position"),
    path("vertraege/<int:vertrag_id>/nachweise/", nachweis.index, name="nachweise"),
    path("nachweise/<int:nachweis_id>/", nachweis.detail, name="nachweis"),
    path("nachweise/<int:nachweis_id>/unterzeichnen/", nachweis.sign, name="sign"),
    path("nachweise/<int:nachweis_id>/papier/", nachweis.paper, name="paper"),
    path(
        "nachweise/<int:nachweis_id>/zurueckgeben/", nachweis.with_reason, {"action": "return"}, name="return"
    ),
    path(
        "nachweise/<int:nachweis_id>/verwerfen/", nachweis.with_reason, {"action": "discard"}, name="discard"
    ),
    path("nachweise/<int:nachweis_id>/anlagen/", nachweis.attach, name="attach"),
    path("nachweise/<int:nachweis_id>/anlagen/<int:anlage_id>/entfernen/", nachweis.detach, name="detach"),
]
