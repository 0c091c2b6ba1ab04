from django.urls import URLPattern

app_name = "rechnung"
urlpatterns: list[URLPattern] = []
