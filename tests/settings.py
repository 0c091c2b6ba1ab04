"""The application's settings with a throw-away data folder and fast password hashing."""

import atexit
import os
import shutil
import tempfile

os.environ["STOFFPREIS_DATA"] = _folder = tempfile.mkdtemp(prefix="stoffpreis-test-")
atexit.register(shutil.rmtree, _folder, ignore_errors=True)

from stoffpreis.settings import *  # noqa: E402, F403
from stoffpreis.settings import DATABASES  # noqa: E402

if "sqlite" in DATABASES["default"]["ENGINE"]:
    # A file, so that threads and browsers meet the same locking as in real use.
    DATABASES["default"]["TEST"] = {"NAME": f"{_folder}/test.sqlite3"}

# A server thread's kept connection would stop the test database from being dropped.
DATABASES["default"]["CONN_MAX_AGE"] = 0

PASSWORD_HASHERS = ["django.contrib.auth.hashers.MD5PasswordHasher"]
CELERY_BROKER_URL = "memory://"
CELERY_BROKER_TRANSPORT = "memory"
WHITENOISE_AUTOREFRESH = True
