from django.urls import include, path

from stoffpreis import views

urlpatterns = [
    path("", views.start, name="start"),
    path("vertraege/<int:vertrag_id>/", views.overview, name="overview"),
    path("", include("foundation.accounts.urls")),
    path("", include("foundation.documents.urls")),
    path("", include("foundation.imports.urls")),
    path("", include("contracts.vertrag.urls")),
    path("", include("contracts.mengen.urls")),
    path("", include("contracts.aufmass.urls")),
    path("", include("contracts.stundenlohn.urls")),
    path("", include("contracts.wiegeschein.urls")),
    path("", include("contracts.vergabe.urls")),
    path("", include("billing.preise.urls")),
    path("", include("billing.gleitung.urls")),
    path("", include("billing.rechnung.urls")),
    path("", include("billing.revision.urls")),
    path("", include("stoffpreis.operations.urls")),
]
