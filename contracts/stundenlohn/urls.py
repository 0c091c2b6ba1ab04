from django.urls import URLPattern

app_name = "stundenlohn"
urlpatterns: list[URLPattern] = []
