"""One app: its place in the cache, its installation, and the processes that run it."""

import ast
import json
import os
import shutil
import subprocess
import sys
from collections.abc import Callable, Iterable
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from queue import Empty, SimpleQueue
from typing import Any, Self, TypeVar

from .files import Json, digest, locked, remembered

APPS = Path(__file__).resolve().parent.parent
TOOLS = ["uv==0.13.15"]
WORKER_NEEDS = ["time-machine==2.19.0"]
MANAGE = """import os
import sys

from django.core.management import execute_from_command_line

os.environ.setdefault("DJANGO_SETTINGS_MODULE", "config.settings")
execute_from_command_line(sys.argv)
"""

Item = TypeVar("Item")
Result = TypeVar("Result")


class JobFailed(Exception):
    """The app did not start, or the job raised outside a request."""


def app_names() -> list[str]:
    return sorted(file.parent.name for file in APPS.glob("*/requirements.txt"))


def _meaning(file: Path) -> str:
    """What a cache folder's name depends on. Comments and layout do not count."""
    return ast.dump(ast.parse(file.read_bytes())) if file.suffix == ".py" else file.read_bytes().hex()


def _run(*command: object) -> None:
    subprocess.run([str(part) for part in command], check=True, stdout=sys.stderr)


class App:
    def __init__(self, name: str, cache: Path, jobs: int) -> None:
        self.name, self.cache, self.jobs = name, cache, jobs
        self.definition = APPS / name
        lines = (self.definition / "requirements.txt").read_text().splitlines()
        self.pins = [line for line in lines if line.strip() and not line.lstrip().startswith("#")]
        own = sorted(
            file
            for file in (self.definition / "project").rglob("*")
            if file.is_file() and "__pycache__" not in file.parts
        )
        files = {str(file.relative_to(self.definition)): _meaning(file) for file in own}
        self.venv = cache / name / f"venv-{digest(self.pins)}"
        self.site = cache / name / f"site-{digest(self.pins, files)}"
        self.project = self.site / "project"
        self.seeded = self.site / f"seed-{digest(_meaning(self.definition / 'seed.py'))}"
        self._idle: SimpleQueue[subprocess.Popen[str]] = SimpleQueue()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self._stop_servers()

    def say(self, text: str) -> None:
        print(f"{self.name}: {text}", file=sys.stderr, flush=True)

    def each(self, work: Callable[[Item], Result], items: Iterable[Item]) -> list[Result]:
        with ThreadPoolExecutor(self.jobs) as pool:
            return list(pool.map(work, items))

    def install(self) -> None:
        remembered(self.venv / "done.json", self._make_venv)
        remembered(self.site / "unpacked.json", self._unpack)
        remembered(self.site / "migrated.json", self._migrate)
        remembered(self.seeded / "visit.json", self._seed)

    def is_maintainers(self, file: str) -> bool:
        return not (self.definition / "project" / file).exists()

    def run(self, task: str, root: Path | None = None, **arguments: Any) -> Any:
        """Does one of the worker's tasks in a new process, with `root` as the project."""
        try:
            server = self._idle.get_nowait()
        except Empty:
            server = self._start_server()
        assert server.stdin
        assert server.stdout
        job = {"task": task, "root": str(root or self.project), "seeded": str(self.seeded), "arguments": arguments}
        print(json.dumps(job), file=server.stdin, flush=True)
        line = server.stdout.readline()
        if not line:
            raise RuntimeError(f"The worker stopped. See {self.site / 'worker.log'}.")
        self._idle.put(server)
        answer: Json = json.loads(line)
        if "killed" in answer:
            raise RuntimeError(f"The task {task} was killed. See {self.site / 'worker.log'}.")
        if "failure" in answer:
            raise JobFailed(answer["failure"])
        return answer["result"]

    def _start_server(self) -> "subprocess.Popen[str]":
        (self.seeded / "data").mkdir(parents=True, exist_ok=True)
        start = "import sys; sys.path[0] = sys.argv[1]; from harness.worker.server import serve; serve(sys.argv[2])"
        environment = {"PYTHONHASHSEED": "0", "PYTHONDONTWRITEBYTECODE": "1", "DATA_DIR": str(self.seeded / "data")}
        with (self.site / "worker.log").open("a") as log:
            return subprocess.Popen(
                [self.venv / "bin" / "python", "-c", start, APPS, self.seeded / "preload.json"],
                stdin=subprocess.PIPE,
                stdout=subprocess.PIPE,
                stderr=log,
                text=True,
                env={"PATH": os.environ["PATH"], "HOME": str(self.seeded / "data"), "LANG": "C.UTF-8", **environment},
            )

    def _stop_servers(self) -> None:
        while not self._idle.empty():
            self._idle.get().communicate()

    def _uv(self, *arguments: object) -> None:
        tools = self.cache / f"tools-{digest(TOOLS)}"

        def install() -> None:
            _run(sys.executable, "-m", "venv", tools)
            _run(tools / "bin" / "pip", "install", "--quiet", *TOOLS)

        with locked(self.cache / "tools.lock"):
            remembered(tools / "done.json", install)
        _run(tools / "bin" / "uv", "--quiet", *arguments)

    def _make_venv(self) -> None:
        self.say("installing")
        self._uv("venv", "--clear", "--python", sys.executable, self.venv)
        install = ["pip", "install", "--python", self.venv, "--compile-bytecode"]
        self._uv(*install, *WORKER_NEEDS)
        self._uv(*install, "--no-deps", *self.pins[1:])

    def _unpack(self) -> None:
        shutil.rmtree(self.project, ignore_errors=True)
        target = ["--target", self.project, "--link-mode", "copy"]
        self._uv("pip", "install", "--python", self.venv, "--no-deps", *target, self.pins[0])
        shutil.rmtree(self.project / "bin", ignore_errors=True)
        (self.project / "manage.py").write_text(MANAGE)
        shutil.copytree(self.definition / "project", self.project, dirs_exist_ok=True)
        # It fails on files that are templates of Python, which are never imported.
        subprocess.run([self.venv / "bin" / "python", "-m", "compileall", "-qq", self.project], check=False)

    def _migrate(self) -> None:
        self.say("migrating")
        own_apps = [folder.parent.name for folder in self.definition.glob("project/*/migrations")]
        self.run("migrate", target=str(self.site / "migrated.sqlite3"), own_apps=own_apps)

    def _seed(self) -> Any:
        self.say("seeding")
        shutil.rmtree(self.seeded / "data", ignore_errors=True)
        (self.seeded / "data").mkdir(parents=True)
        return self.run("seed", script=str(self.definition / "seed.py"), migrated=str(self.site / "migrated.sqlite3"))

    def preload(self, modules: list[str]) -> None:
        """From now on, the servers import these before they fork."""
        remembered(self.seeded / "preload.json", lambda: modules)
        self._stop_servers()
