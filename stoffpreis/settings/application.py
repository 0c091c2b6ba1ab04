"""Apps, templates, language and limits."""

from importlib.resources import files

from foundation.places import ASSETS_DIR

INSTALLED_APPS = [
    "stoffpreis",
    "billing.revision",
    "billing.rechnung",
    "billing.gleitung",
    "billing.preise",
    "contracts.vergabe",
    "contracts.wiegeschein",
    "contracts.stundenlohn",
    "contracts.aufmass",
    "contracts.mengen",
    "contracts.vertrag",
    "foundation.imports",
    "foundation.workflow",
    "foundation.accounts",
    "foundation.documents",
    "foundation.journal",
    "foundation.web",
    "foundation.db",
    "django.contrib.auth",
    "django.contrib.contenttypes",
    "django.contrib.sessions",
    "django.contrib.messages",
    "django.contrib.staticfiles",
    "axes",
    "bootstrap",
    "crispy_forms",
    "crispy_bootstrap5",
    "django_filters",
    "django_htmx",
    "django_otp",
    "django_otp.plugins.otp_totp",
    "django_tables2",
]

ROOT_URLCONF = "stoffpreis.urls"
WSGI_APPLICATION = "stoffpreis.wsgi.application"
DEFAULT_AUTO_FIELD = "django.db.models.BigAutoField"

TEMPLATES = [
    {
        "BACKEND": "django.template.backends.django.DjangoTemplates",
        "DIRS": [ASSETS_DIR / "templates"],
        "APP_DIRS": True,
        "OPTIONS": {
            "builtins": ["foundation.web.templatetags.ui"],
            "context_processors": [
                "django.template.context_processors.request",
                "django.contrib.auth.context_processors.auth",
                "django.contrib.messages.context_processors.messages",
            ],
        },
    }
]
CRISPY_ALLOWED_TEMPLATE_PACKS = "bootstrap5"
CRISPY_TEMPLATE_PACK = "bootstrap5"
DJANGO_TABLES2_TEMPLATE = "_table.html"
FILTERS_EMPTY_CHOICE_LABEL = "alle"
MESSAGE_STORAGE = "django.contrib.messages.storage.session.SessionStorage"
MESSAGE_TAGS = {40: "danger"}

STATIC_URL = "/static/"
STATICFILES_DIRS = [ASSETS_DIR / "static", ("fonts", str(files("fontpkg_source_sans_3") / "files"))]
WHITENOISE_USE_FINDERS = True

LANGUAGE_CODE = "de"
TIME_ZONE = "Europe/Berlin"
USE_TZ = True
FORMAT_MODULE_PATH = "foundation.web.formats"

DATA_UPLOAD_MAX_NUMBER_FIELDS = 120_000
DATA_UPLOAD_MAX_MEMORY_SIZE = 20 * 1024 * 1024
