from django.urls import path

from foundation.imports import views

app_name = "imports"
urlpatterns = [
    path("vertraege/<int:target_id>/hochladen/", views.upload, {"scope": "vertrag"}, name="vertrag"),
    path("vergaben/<int:target_id>/hochladen/", views.upload, {"scope": "vergabe"}, name="vergabe"),
    path("behoerden/<int:target_id>/hochladen/", views.upload, {"scope": "behoerde"}, name="behoerde"),
    path("vorschau/<int:upload_id>/", views.preview, name="preview"),
]
