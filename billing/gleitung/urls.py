from django.urls import path

from billing.gleitung.views import meldung

app_name = "gleitung"
urlpatterns = [path("meldungen/<int:monatsmeldung_id>/", meldung.detail, name="meldung")]
