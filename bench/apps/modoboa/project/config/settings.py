import os

BASE_DIR = MEDIA_ROOT = os.environ["DATA_DIR"]
SECRET_KEY = "benchmark"
ALLOWED_HOSTS = ["testserver"]
SITE_ID = 1
USE_TZ = True
ROOT_URLCONF = "modoboa.urls"
STATIC_URL = "/static/"
MEDIA_URL = "/media/"
AUTH_USER_MODEL = "core.User"
DEFAULT_AUTO_FIELD = "django.db.models.AutoField"
EMAIL_BACKEND = "django.core.mail.backends.locmem.EmailBackend"
DATABASES = {"default": {"ENGINE": "django.db.backends.sqlite3"}}
DISABLE_DASHBOARD_EXTERNAL_QUERIES = True
MODOBOA_API_URL = "http://testserver/"
# Modoboa reads these, but no listed page needs Redis.
REDIS_HOST, REDIS_PORT, REDIS_QUOTA_DB = "redis.invalid", 6379, 0
REDIS_URL = f"redis://{REDIS_HOST}"
RQ_QUEUES = {name: {"URL": REDIS_URL} for name in ["dkim", "modoboa", "dovecot", "privileged"]}
PARTS = ["core", "lib", "admin", "autoconfig", "transport", "relaydomains", "limits", "parameters", "dnstools"]
PARTS += ["maillog", "dmarc", "imap_migration", "autoreply", "sievefilters", "contacts", "calendars", "webmail"]
MODOBOA_APPS = ["modoboa", *(f"modoboa.{part}" for part in PARTS)]
INSTALLED_APPS = [
    *(f"django.contrib.{app}" for app in ["auth", "contenttypes", "sessions", "messages", "sites", "staticfiles"]),
    "reversion",
    "oauth2_provider",
    "rest_framework",
    "rest_framework.authtoken",
    "django_filters",
    "django_otp",
    "django_otp.plugins.otp_totp",
    "django_otp.plugins.otp_static",
    *MODOBOA_APPS,
    "silk",
]
MIDDLEWARE = [
    "silk.middleware.SilkyMiddleware",
    "django.contrib.sessions.middleware.SessionMiddleware",
    "django.contrib.auth.middleware.AuthenticationMiddleware",
    "django.contrib.messages.middleware.MessageMiddleware",
    "modoboa.core.middleware.LocalConfigMiddleware",
    "modoboa.lib.middleware.CommonExceptionCatcher",
    "modoboa.lib.middleware.RequestCatcherMiddleware",
]
TEMPLATES = [{"BACKEND": "django.template.backends.django.DjangoTemplates", "APP_DIRS": True}]
REST_FRAMEWORK = {
    "DEFAULT_THROTTLE_RATES": dict.fromkeys(["user", "ddos", "ddos_lesser", "login"]),
    "DEFAULT_AUTHENTICATION_CLASSES": ["rest_framework.authentication.TokenAuthentication"],
    "DEFAULT_SCHEMA_CLASS": "drf_spectacular.openapi.AutoSchema",
    "DEFAULT_VERSIONING_CLASS": "rest_framework.versioning.NamespaceVersioning",
}
