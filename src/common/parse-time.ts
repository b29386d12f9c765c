import { InspectError } from "./errors.ts";

const UNITS: [RegExp, number][] = [
  [/^s(?:ec(?:ond)?s?)?$/, 1000],
  [/^m(?:in(?:ute)?s?)?$/, 60_000],
  [/^h(?:(?:ou)?rs?)?$/, 3_600_000],
  [/^d(?:ays?)?$/, 86_400_000],
  [/^w(?:eeks?)?$/, 604_800_000],
];
const ISO = /^(\d{4})-(\d\d)-(\d\d)(?:[T ](\d\d:\d\d(?::\d\d(?:\.\d+)?)?) ?(Z|[+-]\d\d(?::?\d\d)?)?)?$/i;
const FORMS = "Write 15m, 2h, 3d, today, yesterday, 2026-03-14 or 2026-03-14T09:30.";

/** A moment as people write it, in local time unless it names a zone. As an upper bound, a day means its end. */
export function parseTime(text: string, bound: "since" | "until", now = new Date()): Date {
  const written = text.trim().toLowerCase();
  const day = (year: number, month: number, date: number): Date =>
    bound === "since" ? new Date(year, month, date) : new Date(new Date(year, month, date + 1).getTime() - 1);
  if (written === "now") return now;
  if (written === "today" || written === "yesterday")
    return day(now.getFullYear(), now.getMonth(), now.getDate() - Number(written === "yesterday"));

  const [, number, unit = ""] = /^(\d{1,5}(?:\.\d+)?) ?([a-z]+)(?: ago)?$/.exec(written) ?? [];
  const unitMs = UNITS.find(([pattern]) => pattern.test(unit))?.[1];
  if (unitMs) return new Date(now.getTime() - Number(number) * unitMs);

  const [, year, month, date, clock, zone = ""] = ISO.exec(text.trim()) ?? [];
  if (year) {
    const parts = [Number(year), Number(month) - 1, Number(date)] as const;
    const time = clock
      ? new Date(
          `${year}-${month}-${date}T${clock}${zone.toUpperCase().replace(/^([+-]\d\d):?(\d\d)?$/, (_, hours, minutes = "00") => `${hours}:${minutes}`)}`,
        )
      : day(...parts);
    if (new Date(...parts).getMonth() === parts[1] && !Number.isNaN(time.getTime())) return time;
    throw new InspectError("usage", (say) => `${say.filter(bound)} ${text} is not in the calendar.`, FORMS);
  }
  const cause = /^\d\d?[/.-]\d\d?[/.-]\d{2,4}\b/.test(written)
    ? "is ambiguous: the day or the month could come first"
    : "is not a time";
  throw new InspectError("usage", (say) => `${say.filter(bound)} ${text} ${cause}.`, FORMS);
}
