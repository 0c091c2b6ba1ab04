from django.urls import path

from contracts.vertrag.views import search

app_name = "vertrag"
urlpatterns = [
    path("vertraege/<int:vertrag_id>/oz/", search.oz_search, name="oz-search"),
]
