from django.urls import URLPattern

app_name = "gleitung"
urlpatterns: list[URLPattern] = []
