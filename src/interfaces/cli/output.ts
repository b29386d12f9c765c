import { existsSync } from "node:fs";
import { isAbsolute, join, relative } from "node:path";
import type { Command } from "commander";
import type { Failure } from "../../common/errors.ts";
import { printable, printableJson } from "../../common/printable.ts";
import { shippedPath } from "../../common/shipped.ts";
import type { Document, Layout } from "../../render/document.ts";
import { toMarkdown } from "../../render/markdown.ts";
import { toTerminal } from "../../render/terminal.ts";
import { footer } from "../../render/views/common.ts";
import { SCHEMA_VERSION } from "../../reports/schema/version.ts";
import type { Format } from "./options.ts";
import { withinSize } from "./within-size.ts";

export async function printReport<Report extends object>(
  report: Report,
  view: (report: Report) => Document,
  format: Format,
  projectRoot: string | null,
  command: Command,
): Promise<void> {
  const layout = layoutFor(format, projectRoot);
  const printed = await withinSize(command, report, (fitted, note) => {
    if (format === "json") return toJson(note ? withNote(fitted, note) : fitted);
    return (format === "markdown" ? toMarkdown : toTerminal)(noted(view(fitted), note), layout);
  });
  process.stdout.write(printed);
}

/** What goes with a report but is not part of it. */
export async function printAside<Report extends object>(
  report: Report,
  view: (report: Report) => Document,
  projectRoot: string | null,
  command: Command,
): Promise<void> {
  const layout = layoutFor("text", projectRoot, process.stderr);
  process.stderr.write(
    await withinSize(command, report, (fitted, note) => toTerminal(noted(view(fitted), note), layout)),
  );
}

function noted(document: Document, note: string | null): Document {
  return note ? [...document, ...footer([note], null)] : document;
}

function withNote(report: { notes?: string[] }, note: string): object {
  return { ...report, notes: [...(report.notes ?? []), note] };
}

export function printJson(fields: object): void {
  process.stdout.write(toJson(fields));
}

function toJson(fields: object): string {
  return `${printableJson({ schemaVersion: SCHEMA_VERSION, ...fields }, process.stdout.isTTY ? 2 : 0)}\n`;
}

/** One line of a stream, never wrapped or indented. */
export function printJsonLine(fields: object): void {
  process.stdout.write(`${printableJson({ schemaVersion: SCHEMA_VERSION, ...fields })}\n`);
}

export async function printLine(line: Document, format: Format, projectRoot: string | null): Promise<void> {
  const layout = { ...layoutFor(format, projectRoot), width: null };
  process.stdout.write(format === "markdown" ? `- ${toMarkdown(line, layout)}` : await toTerminal(line, layout));
}

export function errorFields({ code, message, next, details }: Failure): object {
  return { error: { code, message, next, details } };
}

export function printToStderr(...lines: string[]): void {
  process.stderr.write(lines.map((line) => `${printable(line)}\n`).join(""));
}

function layoutFor(format: Format, projectRoot: string | null, stream: NodeJS.WriteStream = process.stdout): Layout {
  const { env } = process;
  const forced = env.FORCE_COLOR !== undefined && env.FORCE_COLOR !== "0";
  const demo = projectRoot === shippedPath("demo");
  return {
    width: stream.isTTY ? stream.columns || 80 : null,
    colour: !env.NO_COLOR && (forced || (stream.isTTY && env.TERM !== "dumb" && env.FORCE_COLOR !== "0")),
    demo,
    pathOf(file) {
      // Markdown is read elsewhere, where only the path within the project means anything.
      if (
        format === "markdown" ||
        demo ||
        projectRoot === null ||
        isAbsolute(file) ||
        !existsSync(join(projectRoot, file))
      )
        return file;
      return relative(process.cwd(), join(projectRoot, file));
    },
  };
}
