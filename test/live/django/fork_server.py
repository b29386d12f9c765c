"""Imports Django once, then forks for each copy of the app, since importing it is most of the time a start takes.

Reads one job a line from stdin, and answers each with one line of JSON:
  {"directory"}              serves the copy, and answers {"pid", "port"}
  {"directory", "commands"}  runs those manage.py commands, and answers {"output"}
A job's "env" adds variables. A job that fails is answered with {"error"}.
"""

import importlib.util
import io
import json
import os
import signal
import sys
import threading
import traceback
from contextlib import redirect_stdout

import django
from django.core.handlers.base import BaseHandler
from django.core.management import execute_from_command_line
from django.core.servers.basehttp import WSGIRequestHandler, WSGIServer
from django.core.wsgi import get_wsgi_application
from django.db import transaction
from django.urls import get_resolver

PRELOADED = [
    "autopep8",
    "django.contrib.admin",
    "django.contrib.postgres.fields",
    "django.db.backends.postgresql.base",
    "django.db.backends.sqlite3.base",
    "django.db.migrations.autodetector",
    "django.template.defaulttags",
    "django.test",
    "django.views.generic",
    "gprof2dot",
    "sqlparse",
]


class RolledBack(transaction.Atomic):
    """Undoes a view's writes, so that each request meets the same rows. Silk saves its own outside the view."""

    def __exit__(self, *error):
        transaction.set_rollback(True)
        return super().__exit__(*error)


class QuietHandler(WSGIRequestHandler):
    def log_message(self, *args):
        pass


def roll_back_unless_login(handler, view):
    return view if view.__name__ == "login" else RolledBack(None, True, False)(view)


def serve():
    server = WSGIServer(("127.0.0.1", 0), QuietHandler)
    server.set_app(get_wsgi_application())
    get_resolver().reverse_dict
    BaseHandler.make_view_atomic = roll_back_unless_login
    # On a thread of its own, so that this file is in no stack that Silk records.
    threading.Thread(target=server.serve_forever, daemon=True).start()
    return {"pid": os.getpid(), "port": server.server_port}


def manage(commands):
    django.setup()
    with redirect_stdout(io.StringIO()) as output:
        for command in commands:
            importlib.invalidate_caches()
            execute_from_command_line(["manage.py", *command, "--traceback"])
    return {"output": output.getvalue()}


def run_in_child(job):
    os.chdir(job["directory"])
    sys.path[0] = job["directory"]
    os.environ.setdefault("DJANGO_SETTINGS_MODULE", "potluck.settings")
    os.environ.update(job.get("env", {}))
    try:
        answer = manage(job["commands"]) if "commands" in job else serve()
    except BaseException:
        answer = {"error": traceback.format_exc()}
    print(json.dumps(answer), flush=True)
    if "port" in answer:
        signal.pause()
    os._exit(0)


for name in PRELOADED:
    if importlib.util.find_spec(name):
        importlib.import_module(name)
signal.signal(signal.SIGCHLD, signal.SIG_IGN)
for line in sys.stdin:
    if os.fork() == 0:
        run_in_child(json.loads(line))
# The test has ended, however it did: take the servers along.
os.killpg(os.getpid(), signal.SIGKILL)
