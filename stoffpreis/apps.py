from importlib import import_module

from django.apps import AppConfig
from django.utils.module_loading import autodiscover_modules


class SiteConfig(AppConfig):
    name = "stoffpreis"

    def ready(self) -> None:
        import_module("stoffpreis.celery")
        autodiscover_modules("jobs")
