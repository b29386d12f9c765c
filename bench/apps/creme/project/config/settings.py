import os

from creme.settings import *  # noqa: F403
from creme.settings import INSTALLED_APPS, MIDDLEWARE

SECRET_KEY = "benchmark"
LANGUAGE_CODE = "en"
MEDIA_ROOT = os.environ["DATA_DIR"]
EMAIL_BACKEND = "django.core.mail.backends.locmem.EmailBackend"
LOGGING = {"version": 1, "disable_existing_loggers": False}
# The seed registers Creme's mock queue under this scheme, in place of Redis.
JOBMANAGER_BROKER = "mock://"
GENERATED_MEDIA_NAMES_MODULE = "config.media_names"
UNUSED = ["crudity", "custom_entities", "events", "geolocation", "projects", "recurrents", "reports", "vcfs"]
INSTALLED_APPS = [*(app for app in INSTALLED_APPS if app.removeprefix("creme.") not in UNUSED), "silk"]
MIDDLEWARE = ["silk.middleware.SilkyMiddleware", *MIDDLEWARE]
# The tables are made from the models, which is quicker.
MIGRATION_MODULES = dict.fromkeys(["contenttypes", *(app.rpartition(".")[2] for app in INSTALLED_APPS)])
