"""Runs a patch or a piece of advice on the live app. The results are kept, by their text."""

import subprocess
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from .advice import Advice, with_addition, with_numbered_expressions
from .app import App, JobFailed
from .files import Json, digest, link_tree, remembered
from .knock_out import KnockOut

# A change to that file outdates the results that were kept.
HOW_ADVICE_IS_FOLLOWED = digest(Path(__file__).with_name("advice.py").read_text())


@contextmanager
def _changed_project(app: App, knock_out: KnockOut, changes: dict[str, bytes]) -> Iterator[Path]:
    # Hard links need the cache's file system.
    with tempfile.TemporaryDirectory(dir=app.seeded, prefix="scratch-") as scratch:
        link_tree(knock_out.project, Path(scratch, "project"), changes)
        yield Path(scratch, "project")


def _summary(knock_out: KnockOut, outcome: Json) -> Json:
    return {"harm": knock_out.baseline.harm(outcome), "queries": outcome["queries"]}


def try_patch(app: App, knock_out: KnockOut, patch: str, encoding: str) -> Json:
    def run() -> Json:
        with _changed_project(app, knock_out, {}) as project:
            # git replaces a file, and so leaves its other links alone. It must not find a repository above.
            git = ["env", f"GIT_CEILING_DIRECTORIES={project.parent}", "git", "apply"]
            applied = subprocess.run(git, input=patch.encode(encoding), cwd=project, capture_output=True, check=False)
            if applied.returncode:
                return {"harm": f"does not apply: {applied.stderr.decode(errors='replace').strip()}", "queries": []}
            try:
                return _summary(knock_out, app.run("measure", project, pages=[knock_out.page])[0])
            except JobFailed as failure:
                return {"harm": f"raises {str(failure).splitlines()[-1]}", "queries": []}

    return dict(remembered(knock_out.folder / "live" / f"patch-{digest(knock_out.page, patch)}.json", run))


def try_advice(app: App, knock_out: KnockOut, advice: Advice) -> Iterator[Json]:
    """The outcome of each way to follow it. There is none if the line holds no queryset."""
    file = knock_out.project / advice.file
    if file.suffix != ".py" or not file.is_file() or not file.resolve().is_relative_to(knock_out.project):
        return
    name = str(file.resolve().relative_to(knock_out.project))

    def attempt(chosen: int | None) -> Json:
        def run() -> Json:
            text = (with_addition if chosen is None else with_numbered_expressions)(file.read_bytes(), advice)
            if text is None:
                return {"harm": "has no place at that line", "queries": []}
            with _changed_project(app, knock_out, {name: text}) as project:
                outcome = app.run("advise", project, page=knock_out.page, chosen=chosen)
            return {**_summary(knock_out, outcome), "querysets": outcome["querysets"]}

        key = digest(knock_out.page, vars(advice), chosen, HOW_ADVICE_IS_FOLLOWED)
        return dict(remembered(knock_out.folder / "live" / f"advice-{key}.json", run))

    if advice.addition:
        yield attempt(None)
    yield from map(attempt, attempt(0)["querysets"])
