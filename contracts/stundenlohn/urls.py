from django.urls import path

from contracts.stundenlohn import views

app_name = "stundenlohn"
urlpatterns = [
    path("vertraege/<int:vertrag_id>/stundenlohn/neu/", views.new, name="new"),
    path("stundenlohn/<int:nachweis_id>/bearbeiten/", views.edit, name="edit"),
    path("stundenlohn/<int:nachweis_id>/kopieren/", views.copy, name="copy"),
    path("stundenlohn/<int:nachweis_id>/ersetzen/", views.replace, name="replace"),
    path("stundenlohn/<int:nachweis_id>/eingang/", views.receive, name="receive"),
    path("stundenlohn/<int:nachweis_id>/einwendungen/", views.objections, name="objections"),
]
