from django.urls import URLPattern

app_name = "vergabe"
urlpatterns: list[URLPattern] = []
