from django.urls import URLPattern

app_name = "wiegeschein"
urlpatterns: list[URLPattern] = []
