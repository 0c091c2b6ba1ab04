from django.urls import path

from stoffpreis.operations.health import health

urlpatterns = [path("health/", health, name="health")]
