import os
import sys
from types import ModuleType

os.environ["ENV"] = "production"
os.environ["SECRET_KEY"] = "benchmark"
os.environ["SQUAD_HOSTNAME"] = "testserver"
os.environ["SQUAD_STORAGE_DIR"] = os.environ["DATA_DIR"]
# Importing the front end would start a script that downloads its JavaScript.
sys.modules["squad.frontend.setup"] = no_download = ModuleType("squad.frontend.setup")
vars(no_download)["setup_staticfiles"] = lambda: None

from squad.settings import *  # noqa: E402, F403
from squad.settings import INSTALLED_APPS, MIDDLEWARE  # noqa: E402

EMAIL_BACKEND = "django.core.mail.backends.locmem.EmailBackend"
INSTALLED_APPS = [*INSTALLED_APPS, "silk"]
MIDDLEWARE = ["silk.middleware.SilkyMiddleware", *(name for name in MIDDLEWARE if "whitenoise" not in name)]
# The tables are made from the models, which is quicker.
MIGRATION_MODULES = dict.fromkeys(app.rpartition(".")[2] for app in INSTALLED_APPS)
