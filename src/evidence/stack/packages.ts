const names = (list: string): string[] => list.trim().split(/\s+/);

const FRAMEWORKS = names(`
  django rest_framework rest_framework_simplejwt django_filters adrf ninja tastypie channels jinja2 django_jinja
  graphene graphene_django graphql strawberry strawberry_django ariadne promise pydantic pydantic_core`);

const SERVERS = names(`
  asgiref gunicorn uvicorn uvicorn_worker daphne hypercorn granian waitress cheroot mod_wsgi mangum zappa werkzeug
  twisted tornado starlette anyio uvloop gevent eventlet greenlet whitenoise servestatic corsheaders csp
  django_extensions django_browser_reload django_htmx`);

const TEST_RUNNERS = names("pytest _pytest pytest_django pluggy xdist execnet coverage nose webtest django_webtest");

const INSTRUMENTATION = names(`
  silk sentry_sdk raven ddtrace opentelemetry newrelic elasticapm scout_apm aws_xray_sdk logfire rollbar bugsnag
  django_prometheus django_structlog debug_toolbar nplusone zeal querycount pyinstrument debugpy pydevd
  _pydevd_bundle _pydev_bundle wrapt decorator six typing_extensions`);

const ORM_ADD_ONS = names(`
  polymorphic mptt treebeard tree_queries modelcluster cachalot cacheops model_utils modeltranslation parler
  safedelete django_cte psqlextra django_tenants django_multitenant auto_prefetch dirtyfields django_lifecycle
  queryable_properties django_mysql psycopg psycopg2`);

/** Packages that stand between two ORM frames, or inside one, without being the reason for the query. */
export const ORM_WRAPPERS: ReadonlySet<string> = new Set([...INSTRUMENTATION, ...ORM_ADD_ONS]);

/** Packages whose lines are never the ones to change. */
export const PLUMBING: ReadonlySet<string> = new Set([...FRAMEWORKS, ...SERVERS, ...TEST_RUNNERS, ...ORM_WRAPPERS]);
