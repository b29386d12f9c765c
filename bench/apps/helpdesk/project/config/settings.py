import os

SECRET_KEY = "benchmark"
ALLOWED_HOSTS = ["testserver"]
SITE_ID = 1
USE_TZ = True
ROOT_URLCONF = "config.urls"
STATIC_URL = "/static/"
MEDIA_URL = "/media/"
MEDIA_ROOT = os.environ["DATA_DIR"]
DEFAULT_AUTO_FIELD = "django.db.models.AutoField"
EMAIL_BACKEND = "django.core.mail.backends.locmem.EmailBackend"
DATABASES = {"default": {"ENGINE": "django.db.backends.sqlite3"}}
HELPDESK_TEAMS_MODE_ENABLED = False
HELPDESK_KANBAN_ENABLED = True
CONTRIB = ["admin", "auth", "contenttypes", "sessions", "messages", "sites", "staticfiles", "humanize"]
INSTALLED_APPS = [*(f"django.contrib.{app}" for app in CONTRIB), "rest_framework", "helpdesk", "silk"]
MIDDLEWARE = [
    "silk.middleware.SilkyMiddleware",
    "django.contrib.sessions.middleware.SessionMiddleware",
    "django.middleware.csrf.CsrfViewMiddleware",
    "django.contrib.auth.middleware.AuthenticationMiddleware",
    "django.contrib.messages.middleware.MessageMiddleware",
]
TEMPLATES = [
    {
        "BACKEND": "django.template.backends.django.DjangoTemplates",
        "APP_DIRS": True,
        "OPTIONS": {
            "context_processors": [
                "django.template.context_processors.request",
                "django.contrib.auth.context_processors.auth",
                "django.contrib.messages.context_processors.messages",
            ]
        },
    }
]
