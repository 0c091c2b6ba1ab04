"""The Celery app. What a job is and how far it got lives in the database, not in the broker."""

import os

from celery import Celery

os.environ.setdefault("DJANGO_SETTINGS_MODULE", "stoffpreis.settings")

app = Celery("stoffpreis")
app.config_from_object("django.conf:settings", namespace="CELERY")
app.set_default()
