from django.urls import path

from billing.preise import views

app_name = "preise"
urlpatterns = [
    path("preisreihen/", views.reihen, name="list"),
    path("preisreihen/neu/", views.create, name="create"),
    path("preisreihen/<int:reihe_id>/", views.detail, name="reihe"),
    path("preisreihen/<int:reihe_id>/werte/", views.werte, name="werte"),
]
