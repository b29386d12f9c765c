import shlex
import shutil
from dataclasses import dataclass
from pathlib import Path

from .files import Json, digest
from .outcome import Baseline, added_loops, removes


@dataclass
class KnockOut:
    """One removal, and one page that it slows."""

    id: str
    page: str
    # Holds project/, removal.diff, and each page's recording and live results.
    folder: Path
    removal: Json
    baseline: Baseline
    queries: list[str]
    # The key of each query id in the recording.
    recorded: dict[str, str]

    @property
    def project(self) -> Path:
        return self.folder / "project"

    @property
    def recording(self) -> Path:
        return recording_file(self.folder, self.page)

    @property
    def loops(self) -> dict[str, int]:
        return added_loops(self.baseline.queries, self.queries)

    def loops_in(self, finding: Json) -> dict[str, int]:
        """The share of the added queries that a finding holds."""
        keys = [self.recorded.get(str(query)) for query in finding["queryIds"]]
        return {key: min(count, keys.count(key)) for key, count in self.loops.items() if key in keys}

    def is_mended(self, loops: dict[str, int], outcome: Json) -> bool:
        return outcome["harm"] is None and removes(loops, self.queries, outcome["queries"])


def recording_file(folder: Path, page: str) -> Path:
    return folder / f"{digest(page)}.sqlite3"


def check_out(knock_out: KnockOut, target: Path, cli: Path) -> str:
    """Makes a copy that is safe to edit, and says how to use it."""
    if target.exists():
        raise SystemExit(f"{target} exists already.")
    shutil.copytree(knock_out.project, target, ignore=shutil.ignore_patterns("__pycache__"))
    database = target / "db.sqlite3"
    shutil.copyfile(knock_out.recording, database)
    diff = (knock_out.folder / "removal.diff").read_text(errors="replace")
    command = shlex.join(["node", str(cli), "investigate", "last", "--db", f"sqlite:///{database}"])
    counts = f"{len(knock_out.baseline.queries)} queries became {len(knock_out.queries)}"
    return f"{knock_out.page}: {counts}\n\n{diff}\ncd {shlex.quote(str(target))} && {command}"
