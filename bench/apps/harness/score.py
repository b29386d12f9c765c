"""Asks the CLI about each knock-out, and judges its answer on the live app."""

import json
import subprocess
from dataclasses import dataclass, field
from functools import partial
from pathlib import Path

from .advice import Advice, read_advice
from .app import App
from .files import Json
from .knock_out import KnockOut
from .live import try_advice, try_patch
from .removal import METHODS

CLI_SECONDS = 180


@dataclass
class Verdict:
    """On one finding that holds added queries."""

    fix: Json
    note: str
    is_right: bool = False
    is_false: bool = False
    is_untried: bool = False


@dataclass
class Score:
    knock_out: KnockOut
    found: bool = False
    patched: bool = False
    wrong_patch: bool = False
    note: str = "no patch"
    verdicts: list[Verdict] = field(default_factory=list)

    @property
    def right_line(self) -> bool:
        # A loop that the page had before may send the same SQL as the added one, and need other advice.
        return self.found and (self.patched or all(verdict.is_right for verdict in self.verdicts))

    @property
    def false_advice(self) -> bool:
        return any(verdict.is_false for verdict in self.verdicts)

    @property
    def untried_advice(self) -> bool:
        return any(verdict.is_untried for verdict in self.verdicts)


def score(app: App, knock_outs: list[KnockOut], cli: Path, unsafe: bool) -> list[Score]:
    if subprocess.run(["node", cli, "--version"], capture_output=True, check=False).returncode:
        raise SystemExit(f"{cli} does not start. Run `npm run build`.")
    app.say(f"scoring {len(knock_outs)} knock-outs")
    command = ["node", str(cli), "fix", "last", "--json", "--all", *(["--unsafe"] if unsafe else [])]
    return app.each(partial(_score, app, command), knock_outs)


def _score(app: App, command: list[str], knock_out: KnockOut) -> Score:
    command = [*command, "--db", str(knock_out.recording)]
    try:
        done = subprocess.run(command, cwd=knock_out.project, capture_output=True, timeout=CLI_SECONDS, check=True)
    except subprocess.TimeoutExpired:
        return Score(knock_out, note=f"the CLI failed: no answer in {CLI_SECONDS} s")
    except subprocess.CalledProcessError as error:
        return Score(knock_out, note=f"the CLI failed: {' '.join((error.stderr or error.stdout).decode().split())}")
    report = json.loads(done.stdout)
    findings = [finding for finding in report["findings"] if knock_out.loops_in(finding)]
    covered = {key for finding in findings for key in knock_out.loops_in(finding)}
    result = Score(knock_out, found=covered == set(knock_out.loops))
    after = try_patch(app, knock_out, report["patch"], report["encoding"]) if report["patch"] else None
    if after:
        count = len(after["queries"])
        result.wrong_patch = after["harm"] is not None or count > len(knock_out.queries)
        result.patched = knock_out.is_mended(knock_out.loops, after) and count <= len(knock_out.baseline.queries)
        result.note = f"the patch {after['harm'] or f'leaves {count} queries'}"
    result.verdicts = [_judge(app, knock_out, finding, after) for finding in findings]
    return result


def _is_maintainers(advice: Advice, removal: Json) -> bool:
    first, last = removal["statement"] or (0, 0)
    removed = {(removal["method"], lookup) for lookup in removal["lookups"]}
    return advice.file == removal["file"] and first <= advice.line <= last and advice.lookups() <= removed


def _judge(app: App, knock_out: KnockOut, finding: Json, patched: Json | None) -> Verdict:
    fix, loops = finding["fix"], knock_out.loops_in(finding)
    advice = read_advice(fix)
    has_patch = patched is not None and fix["patchable"]
    if patched and has_patch and fix["edit"] and knock_out.is_mended(loops, patched):
        return Verdict(fix, "its patch works", is_right=True)
    if advice and _is_maintainers(advice, knock_out.removal):
        return Verdict(fix, "the maintainers' own", is_right=True)
    if has_patch:
        return Verdict(fix, "its patch does not mend the loop")
    if not advice:
        if fix["edit"] and fix["kind"] and fix["kind"] not in METHODS:
            lookup = fix["argument"] and read_advice({**fix, "kind": "prefetch_related", "snippet": None})
            works = lookup and any(knock_out.is_mended(loops, each) for each in try_advice(app, knock_out, lookup))
            return Verdict(fix, "not a lookup, so not tried", is_right=bool(works), is_untried=True)
        return Verdict(fix, "no lookup" if fix["edit"] else "no line")
    outcomes = []
    for outcome in try_advice(app, knock_out, advice):
        if knock_out.is_mended(loops, outcome):
            return Verdict(fix, "works", is_right=True)
        outcomes.append(outcome)
    if any(not each["harm"] and len(each["queries"]) < len(knock_out.queries) for each in outcomes):
        return Verdict(fix, "saves queries, but leaves some of this loop")
    fault = (outcomes[0]["harm"] or "saves nothing") if outcomes else "no queryset passes that line"
    return Verdict(fix, f"FALSE, {fault[:160]}", is_false=True)
