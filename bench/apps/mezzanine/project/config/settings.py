import os

from mezzanine.project_template.project_name.settings import *  # noqa: F403
from mezzanine.project_template.project_name.settings import INSTALLED_APPS, MIDDLEWARE

SECRET_KEY = NEVERCACHE_KEY = "benchmark"
ALLOWED_HOSTS = ["testserver"]
ROOT_URLCONF = "mezzanine.project_template.project_name.urls"
MEDIA_ROOT = os.environ["DATA_DIR"]
EMAIL_BACKEND = "django.core.mail.backends.locmem.EmailBackend"
DATABASES = {"default": {"ENGINE": "django.db.backends.sqlite3"}}
INSTALLED_APPS = [*INSTALLED_APPS, "silk"]
MIDDLEWARE = ["silk.middleware.SilkyMiddleware", *MIDDLEWARE]
