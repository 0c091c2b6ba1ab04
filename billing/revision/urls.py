from django.urls import URLPattern

app_name = "revision"
urlpatterns: list[URLPattern] = []
