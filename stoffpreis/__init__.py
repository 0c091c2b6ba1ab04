"""The site: settings, URLs, Celery app, command line, start page and demo."""

__version__ = "1.0.0"
