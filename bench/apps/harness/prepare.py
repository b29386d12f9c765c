"""Chooses and records an app's knock-outs, without the tool. Each step is kept, so a stopped run resumes."""

import difflib
import shutil
from collections import defaultdict
from functools import partial
from pathlib import Path

from .app import App, JobFailed
from .files import Json, digest, link_tree, locked, remembered
from .knock_out import KnockOut, recording_file
from .outcome import Baseline, added_loops
from .removal import CallSite

PAGES_PROBED_FOR_A_SITE = 6
PAGES_IN_A_JOB = 12


def explore(app: App) -> Json:
    def crawl() -> Json:
        app.say("crawling")
        return dict(app.run("explore"))

    with locked(app.cache / app.name / "lock"):
        app.install()
        return dict(remembered(app.seeded / "crawl.json", crawl))


def prepare(app: App) -> list[KnockOut]:
    listing = app.seeded / "knock-outs.json"
    if not listing.exists():
        crawl = explore(app)
        with locked(app.cache / app.name / "lock"):
            remembered(listing, lambda: _choose(app, crawl))
    return [
        KnockOut(**{**each, "folder": app.seeded / each["folder"], "baseline": _baseline(app, each["page"])})
        for each in remembered(listing, list)
    ]


def _choose(app: App, crawl: Json) -> list[Json]:
    pages = [page for page in crawl["pages"] if page["status"] < 400]
    if not (app.seeded / "preload.json").exists():
        app.preload(app.run("preloadable", pages=[page["page"] for page in pages[:5]]))
    drops = remembered(app.seeded / "drops.json", lambda: _probe(app, pages, crawl["at_import"]))
    slowed = sorted({page for drop in drops for page in drop["pages"]})
    app.each(partial(_measure_baselines, app), _batches(slowed))
    steady = {page["page"]: page["view"] for page in pages if page["page"] in slowed}
    steady = {page: view for page, view in steady.items() if _baseline(app, page).is_steady()}
    app.say(f"recording {len(drops)} removals; {len(slowed) - len(steady)} of {len(slowed)} pages are too unsteady")
    by_site = defaultdict(list)
    for number, drop in enumerate(drops, 1):
        by_site[drop["site"]].append({**drop, "number": number, "on_manager": crawl["on_manager"][drop["site"]]})
    return [each for made in app.each(partial(_knock_out_site, app, steady), by_site.values()) for each in made]


def _batches(pages: list[str]) -> list[list[str]]:
    return [pages[start : start + PAGES_IN_A_JOB] for start in range(0, len(pages), PAGES_IN_A_JOB)]


def _call_site(app: App, site: str) -> tuple[str, CallSite]:
    file, line, column = site.rsplit(":", 2)
    return file, CallSite((app.project / file).read_bytes(), int(line), int(column))


def _likeliest_pages(site: str, pages: list[Json]) -> list[str]:
    """Where the site's queryset has the most rows, with different views first."""
    ranked = sorted((page for page in pages if site in page["sites"]), key=lambda page: -page["sites"][site])
    views = [page["view"] for page in ranked]
    order = sorted(range(len(ranked)), key=lambda index: views[:index].count(views[index]))
    return [ranked[index]["page"] for index in order[:PAGES_PROBED_FOR_A_SITE]]


def _probe(app: App, pages: list[Json], at_import: list[str]) -> list[Json]:
    """The drops that add a loop when made at run time, each with the pages where it does."""
    sites = sorted({site for page in pages for site in page["sites"] if app.is_maintainers(site.split(":")[0])})
    tried = {site: _likeliest_pages(site, pages) for site in sites}
    drops: list[Json] = [
        {"site": site, "argument": part} for site in sites for part in _call_site(app, site)[1].parts()
    ]
    app.say(f"probing {len(drops)} removals at {len(sites)} call sites, on {len(pages)} pages")
    on_page: dict[str, list[Json]] = {page: [] for listed in tried.values() for page in listed}
    for drop in drops:
        for page in tried[drop["site"]] if drop["site"] not in at_import else []:
            on_page[page].append(drop)

    def run(asked: dict[str, list[Json]], early: Json | None = None) -> Json:
        file = app.seeded / "probes" / f"{digest(asked, early)}.json"
        return dict(remembered(file, lambda: app.run("probe", drops=asked, at_import=early)))

    batches = app.each(lambda batch: run({page: on_page[page] for page in batch}), _batches(list(on_page)))
    results = {page: result for batch in batches for page, result in batch.items()}

    def slowed(drop: Json) -> Json:
        listed = tried[drop["site"]]
        if drop["site"] in at_import:
            after = {page: result[0] for page, result in run({page: [] for page in listed}, drop).items()}
        else:
            after = {page: results[page][1 + on_page[page].index(drop)] for page in listed}
        return {**drop, "pages": [page for page in listed if added_loops(results[page][0], after[page])]}

    return [drop for drop in app.each(slowed, drops) if drop["pages"]]


def _baseline_file(app: App, page: str) -> Path:
    return app.seeded / "baselines" / f"{digest(page)}.json"


def _measure_baselines(app: App, pages: list[str]) -> None:
    missing = [page for page in pages if not _baseline_file(app, page).exists()]
    if missing:
        first, second = app.run("measure", pages=missing), app.run("measure", pages=missing)
        for page, *outcomes in zip(missing, first, second, strict=True):
            remembered(_baseline_file(app, page), outcomes.copy)


def _baseline(app: App, page: str) -> Baseline:
    return Baseline(*remembered(_baseline_file(app, page), lambda: app.run("measure", pages=[page, page])))


def _knock_out_site(app: App, views: dict[str, str], drops: list[Json]) -> list[Json]:
    """One knock-out for each drop. The first that slows a second view is kept on that page too."""
    made: list[Json] = []
    wanted = 2
    for drop in drops:
        folder = app.seeded / "removals" / str(drop["number"])
        kept = remembered(folder / "kept.json", partial(_knock_out, app, views, drop, folder, wanted))
        wanted = 1 if len(kept) == 2 else wanted
        made += kept
    return made


def _knock_out(app: App, views: dict[str, str], drop: Json, folder: Path, wanted: int) -> list[Json]:
    file, site = _call_site(app, drop["site"])
    removal = site.remove(drop["argument"], drop["on_manager"])
    link_tree(app.project, folder / "project", {file: removal.text})
    before, after = site.text.splitlines(keepends=True), removal.text.splitlines(keepends=True)
    diff = difflib.diff_bytes(difflib.unified_diff, before, after, f"a/{file}".encode(), f"b/{file}".encode())
    (folder / "removal.diff").write_bytes(b"".join(diff))
    described = {"file": file, **{name: value for name, value in vars(removal).items() if name != "text"}}
    kept: list[Json] = []
    for page in drop["pages"]:
        if page not in views or len(kept) == wanted or any(views[page] == views[each["page"]] for each in kept):
            continue
        result = _record(app, folder, page)
        if result:
            name = f"{app.name}-{drop['number']}{'b' if kept else ''}"
            kept.append({"id": name, "page": page, "folder": f"removals/{folder.name}", "removal": described, **result})
    if not kept:
        shutil.rmtree(folder / "project")
    return kept


def _record(app: App, folder: Path, page: str) -> Json | None:
    """None unless the removal, made in the source, adds a loop that Silk records and leaves the page alone."""
    baseline, target = _baseline(app, page), recording_file(folder, page)
    try:
        [result] = app.run("record", folder / "project", targets={page: str(target)})
    except JobFailed as failure:
        reason: str | None = str(failure).splitlines()[-1]
    else:
        queries, recorded = result["outcome"]["queries"], result["recording"].get("keys", {})
        loops = added_loops(baseline.queries, queries)
        reason = baseline.harm(result["outcome"]) or result["recording"].get("error")
        if not reason and loops and set(loops) <= set(recorded.values()):
            return {"queries": queries, "recorded": recorded}
    app.say(f"removal {folder.name} is left out on {page}: {(reason or 'it adds no recorded loop')[-200:]}")
    target.unlink(missing_ok=True)
    return None
