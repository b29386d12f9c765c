from collections import Counter

from .app import App
from .prepare import explore
from .score import Score, Verdict

MEASURES = ("found", "right_line", "patched", "false_advice", "wrong_patch", "untried_advice")


def print_table(scores: dict[str, list[Score]]) -> None:
    rows = [["", "tried", *(measure.replace("_", " ") for measure in MEASURES)]]
    for name, listed in scores.items():
        counts = [sum(getattr(each, measure) for each in listed) for measure in MEASURES]
        rows.append([name, str(len(listed)), *(f"{count} ({count / max(len(listed), 1):.0%})" for count in counts)])
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    for name, *cells in rows:
        print(name.ljust(widths[0]), *map(str.rjust, cells, widths[1:]), sep="  ")
    for each in scores["all"]:
        if each.note.startswith("the CLI failed"):
            print(f"{each.knock_out.id}: {each.note}")


def print_reasons(scores: list[Score]) -> None:
    reasons: dict[str, list[str]] = {}
    for each in scores:
        for reason in {verdict.fix["whyNoPatch"] for verdict in each.verdicts} - {None}:
            reasons.setdefault(reason, []).append(each.knock_out.id)
    if reasons:
        print("Reasons for no patch, by knock-outs:")
        for reason, ids in sorted(reasons.items(), key=lambda item: (-len(item[1]), item[0])):
            print(f"{len(ids):4}  {reason}  ({', '.join(ids[:3])})")
        print()


def _said(verdict: Verdict) -> str:
    fix = verdict.fix
    place = f"{fix['edit']['file']}:{fix['edit']['line']}" if fix["edit"] else "no line"
    why = f" [{fix['whyNoPatch']}]" if fix["whyNoPatch"] else ""
    return f"{fix['kind'] or 'no kind'}({fix['argument'] or ''}) at {place}: {verdict.note}{why}"


def print_shortfalls(scores: list[Score]) -> None:
    for each in scores:
        flags = {
            "NOT-FOUND": not each.found,
            "NO-LINE": not each.right_line,
            "UNPATCHED": not each.patched,
            "FALSE-ADVICE": each.false_advice,
            "WRONG-PATCH": each.wrong_patch,
        }
        if any(flags.values()):
            knock_out, removal = each.knock_out, each.knock_out.removal
            print(
                f"{knock_out.id} {' '.join(flag for flag, holds in flags.items() if holds)}",
                f"{knock_out.page} ({len(knock_out.baseline.queries)} -> {len(knock_out.queries)} queries)",
                f"removed {removal['label']} at {removal['file']}:{removal['line']}",
                each.note,
                *dict.fromkeys(map(_said, each.verdicts)),
                sep=" | ",
            )
    print()


def print_pages(app: App) -> None:
    pages = explore(app)["pages"]
    for page in pages:
        print(f"{page['status']} {page['queries']:4} queries  {page['page']}  {(page['error'] or '')[:200]}".rstrip())
    rows: dict[str, int] = {}
    for page in pages:
        for site, count in page["sites"].items():
            rows[site] = max(rows.get(site, 0), count)
    print("\nThe most rows that each call site fetched:")
    for site, count in sorted(rows.items()):
        print(f"{count:4}  {site}")
    statuses = Counter(page["status"] for page in pages)
    print(f"\n{app.name}: " + ", ".join(f"{count} pages answer {status}" for status, count in sorted(statuses.items())))
