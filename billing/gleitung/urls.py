from django.urls import path

from billing.gleitung import zuschlag_views
from billing.gleitung.views import meldung

app_name = "gleitung"
urlpatterns = [
    path("meldungen/<int:monatsmeldung_id>/", meldung.detail, name="meldung"),
    path("vergaben/angebote/<int:angebot_id>/zuschlag/", zuschlag_views.zuschlag, name="zuschlag"),
]
