from django.urls import URLPattern

app_name = "aufmass"
urlpatterns: list[URLPattern] = []
