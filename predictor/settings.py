"""All settings come from the environment; docs/operations.md lists the variables."""

import ssl
from importlib.util import find_spec
from pathlib import Path
from typing import Any

from mixtures import __version__, storage

from . import environment as env

DATA_DIR, _database = env.data_directory_and_database()
SECRET_KEY = env.secret_key(DATA_DIR)
DEBUG = env.flag("MIXFLUX_DEBUG")
PRIVATE = env.flag("MIXFLUX_PRIVATE")
ALLOWED_HOSTS = ["localhost", "127.0.0.1", "[::1]", *env.names("MIXFLUX_ALLOWED_HOSTS")]

INSTALLED_APPS = [
    "mixtures",
    "django.contrib.admin",
    "django.contrib.auth",
    "django.contrib.contenttypes",
    "django.contrib.sessions",
    "django.contrib.messages",
    "django.contrib.staticfiles",
    "django_filters",
    "simple_history",
    "rest_framework",
    "rest_framework.authtoken",
    "drf_spectacular",
    "drf_spectacular_sidecar",
]
if storage.IS_CHECKOUT:  # the wheel leaves out the maintainers' commands
    INSTALLED_APPS.append("maintenance")
MIDDLEWARE = [
    "django.middleware.security.SecurityMiddleware",
    "whitenoise.middleware.WhiteNoiseMiddleware",
    "predictor.middleware.require_length",
    "django.contrib.sessions.middleware.SessionMiddleware",
    "django.middleware.common.CommonMiddleware",
    "mixtures.pages.middleware.LongPasteMiddleware",
    "django.middleware.csrf.CsrfViewMiddleware",
    "django.contrib.auth.middleware.AuthenticationMiddleware",
    "django.contrib.messages.middleware.MessageMiddleware",
    "mixtures.pages.middleware.ButtonAddressMiddleware",
    "django.middleware.clickjacking.XFrameOptionsMiddleware",
    "simple_history.middleware.HistoryRequestMiddleware",
    "csp.middleware.CSPMiddleware",
]
if PRIVATE:
    MIDDLEWARE.append("predictor.middleware.PrivateSite")
ROOT_URLCONF = "predictor.urls"
WSGI_APPLICATION = "predictor.wsgi.application"
TEMPLATES = [
    {
        "BACKEND": "django.template.backends.django.DjangoTemplates",
        "DIRS": [env.ASSETS / "templates"],
        "APP_DIRS": True,
        "OPTIONS": {
            "context_processors": [
                "django.template.context_processors.request",
                "django.contrib.auth.context_processors.auth",
                "django.contrib.messages.context_processors.messages",
                "mixtures.pages.navigation.navigation",
            ],
            "builtins": [
                "django.templatetags.static",
                "mixtures.templatetags.mixflux",
                "mixtures.templatetags.words",
            ],
        },
    }
]

DATABASES = {"default": _database}
DEFAULT_AUTO_FIELD = "django.db.models.BigAutoField"

USE_I18N = False
TIME_ZONE = "UTC"

STATIC_URL = "/static/"
_plotly = find_spec("plotly")  # found, not imported: only its JavaScript bundle is used
assert _plotly
assert _plotly.origin
STATICFILES_DIRS = [env.ASSETS / "static", ("plotly", Path(_plotly.origin).parent / "package_data")]
STATIC_ROOT = DATA_DIR / "static"
STORAGES = {"staticfiles": {"BACKEND": "predictor.assets.Storage"}}
WHITENOISE_USE_FINDERS = WHITENOISE_KEEP_ONLY_HASHED_FILES = True

AUTH_PASSWORD_VALIDATORS = [
    {"NAME": f"django.contrib.auth.password_validation.{name}Validator"}
    for name in ("UserAttributeSimilarity", "MinimumLength", "CommonPassword", "NumericPassword")
]
LOGIN_URL = "login"
LOGIN_REDIRECT_URL = LOGOUT_REDIRECT_URL = "calculator"
PROXIES = env.whole_number("MIXFLUX_PROXIES", 0)
HEAVY_REQUESTS_PER_MINUTE = env.whole_number("MIXFLUX_HEAVY_REQUESTS_PER_MINUTE", 1200, least=1)
CACHES = {
    "default": {
        "BACKEND": "django.core.cache.backends.filebased.FileBasedCache",
        "LOCATION": DATA_DIR / "throttles",
        "OPTIONS": {"MAX_ENTRIES": 5000},
    }
}
DATA_UPLOAD_MAX_MEMORY_SIZE = 20 * 2**20

# Plotly and Swagger UI write style attributes, so styles, and only styles, may be inline.
CONTENT_SECURITY_POLICY = {
    "DIRECTIVES": {
        "default-src": ["'self'"],
        "script-src": ["'self'"],
        "style-src": ["'self'", "'unsafe-inline'"],
        "img-src": ["'self'", "data:", "blob:"],
        "base-uri": ["'none'"],
        "form-action": ["'self'"],
        "frame-ancestors": ["'none'"],
    }
}
if env.flag("MIXFLUX_HTTPS"):
    SECURE_PROXY_SSL_HEADER = ("HTTP_X_FORWARDED_PROTO", "https")
    SECURE_SSL_REDIRECT = SESSION_COOKIE_SECURE = CSRF_COOKIE_SECURE = True
    SECURE_REDIRECT_EXEMPT = [r"^healthz$"]
    SECURE_HSTS_SECONDS = 365 * 24 * 3600
    SECURE_HSTS_INCLUDE_SUBDOMAINS = SECURE_HSTS_PRELOAD = True

# NIST's ThermoML archive, or a mirror of it.
NIST_URL = env.text("MIXFLUX_NIST_URL", "https://data.nist.gov/od/ds/mds2-2422/ThermoML.v2020-09-30.tgz")
NIST_SHA256 = env.text(
    "MIXFLUX_NIST_SHA256", "231161b5e443dc1ae0e5da8429d86a88474cb722016e5b790817bb31c58d7ec2"
)

# A fit whose worker has been silent for this long goes to another.
LEASE_SECONDS = env.whole_number("MIXFLUX_LEASE_SECONDS", 15, least=2)
CELERY_BROKER_URL = env.own_or_plain("REDIS_URL") or "filesystem://localhost"
CELERY_BROKER_TRANSPORT_OPTIONS: dict[str, Any]
if env.own_or_plain("REDIS_URL"):
    CELERY_BROKER_TRANSPORT_OPTIONS = {"socket_connect_timeout": 2, "socket_timeout": 5}
    if CELERY_BROKER_URL.startswith("rediss:"):  # Celery would accept any certificate
        CELERY_BROKER_USE_SSL = {"ssl_cert_reqs": ssl.CERT_REQUIRED, "ssl_check_hostname": True}
else:
    CELERY_BROKER_TRANSPORT = "predictor.folder_queue:Transport"
    _queue = DATA_DIR / "queue"
    _queue.mkdir(exist_ok=True)
    CELERY_BROKER_TRANSPORT_OPTIONS = {
        "data_folder_in": str(_queue),
        "data_folder_out": str(_queue),
        "control_folder": str(DATA_DIR / "queue-control"),
        "polling_interval": 0.2,
    }
CELERY_BROKER_CONNECTION_MAX_RETRIES = None
CELERY_BROKER_CONNECTION_RETRY_ON_STARTUP = True
CELERY_TASK_IGNORE_RESULT = True
CELERY_TASK_SOFT_TIME_LIMIT = 1800  # s
CELERY_TASK_TIME_LIMIT = 1860  # leaves a job a minute to say that it ran out of time
CELERY_WORKER_ENABLE_REMOTE_CONTROL = False
CELERY_WORKER_PREFETCH_MULTIPLIER = 1

REST_FRAMEWORK = {
    "DEFAULT_AUTHENTICATION_CLASSES": [
        "rest_framework.authentication.TokenAuthentication",
        "rest_framework.authentication.SessionAuthentication",
    ],
    "DEFAULT_PARSER_CLASSES": ["mixtures.api.parsers.JSONParser"],
    "DEFAULT_RENDERER_CLASSES": ["mixtures.api.formats.JSONRenderer"],
    "DEFAULT_FILTER_BACKENDS": ["django_filters.rest_framework.DjangoFilterBackend"],
    "DEFAULT_PAGINATION_CLASS": "mixtures.api.pagination.Pagination",
    "DEFAULT_SCHEMA_CLASS": "mixtures.api.schema.Schema",
    "NUM_PROXIES": PROXIES,
    "EXCEPTION_HANDLER": "mixtures.api.errors.handle",
}
SPECTACULAR_SETTINGS = {
    "TITLE": "Mixflux API",
    "DESCRIPTION": "Diffusion, thermodiffusion and Soret coefficients of liquid mixtures. Everything is SI.",
    "VERSION": __version__,
    "OAS_VERSION": "3.1.0",
    "SCHEMA_PATH_PREFIX": "/api/v1",
    "SERVE_INCLUDE_SCHEMA": False,
    "COMPONENT_SPLIT_REQUEST": True,
    "SWAGGER_UI_DIST": "SIDECAR",
    "SWAGGER_UI_FAVICON_HREF": "SIDECAR",
    "SWAGGER_UI_SETTINGS": {"deepLinking": True, "validatorUrl": None},
    "POSTPROCESSING_HOOKS": [],
}

LOGGING = {
    "version": 1,
    "disable_existing_loggers": False,
    "formatters": {"plain": {"format": "%(asctime)s %(levelname)s %(name)s: %(message)s"}},
    "handlers": {"console": {"class": "logging.StreamHandler", "formatter": "plain"}},
    "root": {"handlers": ["console"], "level": "WARNING"},
    "loggers": {"django": {"handlers": [], "level": "WARNING"}, "django.request": {"level": "ERROR"}},
}
