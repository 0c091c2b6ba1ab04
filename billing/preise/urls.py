from django.urls import URLPattern

app_name = "preise"
urlpatterns: list[URLPattern] = []
