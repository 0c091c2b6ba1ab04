"""The site: settings, URLs, Celery app, command line, start page and demo."""
