import { join } from "node:path";
import { type Command, Option } from "commander";
import { InspectError } from "../../common/errors.ts";
import { shippedPath } from "../../common/shipped.ts";
import type { ConnectOptions } from "../../database/connect/connect.ts";
import { projectRootOf } from "../../source/root.ts";
import { baseUrl, repeated } from "./values.ts";

const FORMATS = ["text", "json", "markdown", "html", "sarif", "github", "server-timing"] as const;
export type Format = (typeof FORMATS)[number];

/** The formats that only some commands print. */
const ONLY_FOR: Partial<Record<Format, string[]>> = {
  html: ["investigate", "compare", "endpoints"],
  sarif: ["check"],
  github: ["check"],
  "server-timing": ["breakdown"],
};

export interface GlobalOptions {
  db?: string;
  appDb?: string;
  demo?: boolean;
  container?: string;
  schema?: string;
  source?: string;
  root?: string[];
  silkUrl?: string;
  format?: Format;
  json?: boolean;
  all?: boolean;
  reveal?: boolean;
  showIgnored?: boolean;
  debug?: boolean;
}

export function addGlobalOptions(program: Command): void {
  program
    .option("--db <url>", "the database: a URL, a SQLite file, a libpq string or a name (default: found)")
    .option("--app-db <url>", "the app's database, when Silk is routed to one of its own")
    .addOption(
      new Option("--demo", "read a small recording that comes with this package").conflicts([
        "db",
        "appDb",
        "container",
        "schema",
        "source",
      ]),
    )
    .option("--container <name>", "the Docker or Podman container that runs the database")
    .option("--schema <name>", "the schema that holds Silk's tables")
    .option("--source <dir>", "the project's root (default: found from here)")
    .option("--root <dir>", "count frames under this folder as the app's; may be repeated", repeated)
    .option("--silk-url <url>", "where Silk is mounted, for links", baseUrl)
    .addOption(new Option("--format <format>", "how to print the report").choices(FORMATS))
    .option("--json", "short for --format json")
    .option("--all", "lift every cap on rows, ids and frames")
    .option("--reveal", "show the values of passwords, tokens and other secrets")
    .option("--show-ignored", "list the findings that .queryignore suppressed")
    .option("--debug", "print a stack trace with an error")
    .hook("preAction", (_, command) => refuseForeignFormat(command));
}

function refuseForeignFormat(command: Command): void {
  const { format } = command.optsWithGlobals<GlobalOptions>();
  const owners = format && ONLY_FOR[format];
  if (!owners || owners.includes(command.name())) return;
  const names = new Intl.ListFormat("en-GB").format(owners.map((owner) => `\`${owner}\``));
  throw new InspectError(
    "usage",
    `Only ${names} ${owners.length > 1 ? "print" : "prints"} --format ${format}.`,
    `Run \`silk-inspect ${owners[0]} --format ${format}\`, or choose text, json or markdown.`,
  );
}

export function formatOf({ json, format }: GlobalOptions): Format {
  if (json && format && format !== "json")
    throw new InspectError("usage", `--json and --format ${format} contradict each other.`, "Give one of them.");
  return json ? "json" : (format ?? "text");
}

export function connectOptions({ db, appDb, demo, container, schema, source }: GlobalOptions): ConnectOptions {
  const cwd = process.cwd();
  if (demo) {
    const projectRoot = shippedPath("demo");
    return { db: join(projectRoot, "db.sqlite3"), dbSource: "--demo", cwd, env: process.env, projectRoot };
  }
  return {
    db,
    appDb,
    container,
    schema,
    cwd,
    env: process.env,
    projectRoot: projectRootOf(source, cwd),
  };
}
