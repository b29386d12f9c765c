"""`npm run bench:apps`. See README.md beside this file."""

import argparse
import os
import sys
import time
from pathlib import Path

from harness.app import APPS, App, JobFailed, app_names
from harness.knock_out import check_out
from harness.prepare import prepare
from harness.report import print_pages, print_reasons, print_shortfalls, print_table
from harness.score import Score, score

REPOSITORY = APPS.parent.parent


def parse_options() -> argparse.Namespace:
    def path(text: str) -> Path:
        # npm runs a script from the package's root, and says where it was called.
        return Path(os.environ.get("INIT_CWD", "."), text).resolve()

    cache = os.environ.get("BENCH_APPS_CACHE", str(REPOSITORY / ".cache" / "bench-apps"))
    parser = argparse.ArgumentParser(prog="npm run bench:apps --", description="Scores the CLI on real apps.")
    add = parser.add_argument
    add("apps", nargs="*", metavar="APP", help=f"of {', '.join(app_names())}; by default all")
    add("--cli", type=path, default=REPOSITORY / "bin" / "silk-inspect.js", help="the build to score")
    add("--unsafe", action="store_true", help="score `fix --unsafe`")
    add("--only", metavar="ID", action="append", help="score this knock-out; may be repeated")
    add("--verbose", action="store_true", help="a line for each knock-out that falls short")
    add("--checkout", nargs=2, metavar=("ID", "DIR"), help="copy a knock-out and its recording to a new folder")
    add("--prepare", action="store_true", help="make the knock-outs, and score nothing")
    add("--pages", action="store_true", help="list the pages that the crawl reaches, and stop there")
    add("--cache", type=path, default=cache, help="by default $BENCH_APPS_CACHE, or .cache/bench-apps")
    add("--jobs", type=int, default=os.cpu_count() or 1, help="processes at a time")
    options = parser.parse_args()
    if options.checkout:
        options.only, options.checkout = options.checkout[:1], path(options.checkout[1])
    named = [name.rpartition("-")[0] for name in options.only or []]
    options.apps = list(dict.fromkeys(options.apps or named or app_names()))
    for name in set(options.apps) - set(app_names()):
        parser.error(f"there is no app named {name!r}")
    return options


def main() -> None:
    options = parse_options()
    started = time.monotonic()
    scores: dict[str, list[Score]] = {}
    for name in options.apps:
        with App(name, options.cache, options.jobs) as app:
            if options.pages:
                print_pages(app)
                continue
            chosen = [each for each in prepare(app) if not options.only or each.id in options.only]
            if options.only and not chosen:
                sys.exit(f"{name} has no knock-out {' or '.join(options.only)}.")
            if options.checkout:
                print(check_out(chosen[0], options.checkout, options.cli))
            elif options.prepare:
                print(f"{name}: {len(chosen)} knock-outs")
            else:
                scores[name] = score(app, chosen, options.cli, options.unsafe)
    if scores:
        everything = [each for listed in scores.values() for each in listed]
        if options.verbose:
            print_shortfalls(everything)
        print_reasons(everything)
        print_table({**scores, "all": everything})
        print(f"\n{time.monotonic() - started:.0f} s")


if __name__ == "__main__":
    if sys.version_info < (3, 11):  # noqa: UP036
        sys.exit("Python 3.11 or newer is needed.")
    try:
        main()
    except JobFailed as failure:
        sys.exit(str(failure))
