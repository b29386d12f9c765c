import inspect
import os

from tcms.settings import common
from tcms.settings.common import *  # noqa: F403

# The app pins a django-modern-rpc that imports this, which Python 3.11 removed.
inspect.getargspec = inspect.getfullargspec

DEBUG = False
MEDIA_ROOT = os.environ["DATA_DIR"]
EMAIL_BACKEND = "django.core.mail.backends.locmem.EmailBackend"
DATABASES = {"default": {"ENGINE": "django.db.backends.sqlite3", "NAME": "db.sqlite3"}}
INSTALLED_APPS = [*common.INSTALLED_APPS, "silk"]
MIDDLEWARE = ["silk.middleware.SilkyMiddleware", *common.MIDDLEWARE]
# Making the tables from the models is much faster than migrating.
MIGRATION_MODULES = dict.fromkeys(
    ["attachments", *(app.removesuffix(".apps.AppConfig").rpartition(".")[2] for app in INSTALLED_APPS)]
)
