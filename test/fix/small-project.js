// A project of a few files and a recording of one request to it, both written by the test.
import { randomUUID } from "node:crypto";
import { beforeAll } from "vitest";
import { fix } from "../../src/reports/fix.ts";
import { tree } from "../project/tree.js";
import { openContext } from "../support/context.js";
import { query, scratchDatabase } from "../support/recording.js";

const MODELS = `from django.db import models

class Port(models.Model):
    name = models.TextField()

class Ship(models.Model):
    name = models.TextField()
    tons = models.IntegerField()
    port = models.ForeignKey(Port, models.CASCADE)
    tug = models.ForeignKey("self", models.CASCADE, null=True)
    calls = models.ManyToManyField(Port, related_name="callers")

    def __str__(self):
        return self.port.name

class Crane(models.Model):
    port = models.ForeignKey(Port, models.CASCADE)
    ships = models.ManyToManyField(Ship)

    class Meta:
        ordering = ["-port", "id"]

class CertificateOfSeaworthinessForTheCarriageOfDangerousGoodsInBulk(models.Model):
    ship = models.OneToOneField(Ship, models.CASCADE, related_name="certificate")
`;

const frame = (file, name) => `  File "/venv/lib/python3.12/site-packages/${file}", line 1, in ${name}\n    pass\n`;
const DESCRIPTORS = "django/db/models/fields/related_descriptors.py";
const ITERATE = frame("silk/sql.py", "execute_sql") + frame("django/db/models/query.py", "_fetch_all");
const GET = ITERATE + frame("django/db/models/query.py", "get");
const ORM = {
  iterate: ITERATE,
  get: GET,
  count: frame("silk/sql.py", "execute_sql") + frame("django/db/models/query.py", "count"),
  aggregate: frame("silk/sql.py", "execute_sql") + frame("django/db/models/query.py", "aggregate"),
  update: frame("silk/sql.py", "execute_sql") + frame("django/db/models/query.py", "update"),
  forward: GET + frame(DESCRIPTORS, "get_object") + frame(DESCRIPTORS, "__get__"),
  reverse: GET + frame(DESCRIPTORS, "__get__"),
};

let database;
beforeAll(async () => {
  database = await scratchDatabase("main");
});

export function select(table, columns, rest = "") {
  const list = ["id", ...columns].map((column) => `"${table}"."${column}"`).join(", ");
  return `SELECT ${list} FROM "${table}" ${rest.replaceAll("@", `"${table}".`)}`.trim();
}

/**
 * Each row is [sql, how the ORM was entered, ...frames]. A frame is "file function" in a package, or a word that
 * marks a line of the project with a comment. Gives the first finding's fix, with its edit as that line's mark.
 */
export async function fixOf(sources, rows, view = "sea.views.page", path = "/ships/") {
  const models = MODELS.replace("self.port.name", "$&  # str");
  const files = { "manage.py": "", "ruff.toml": "line-length = 320", "sea/__init__.py": "", "sea/models.py": models };
  for (const [name, text] of Object.entries(sources)) files[`sea/${name}.py`] = `from sea.models import *\n${text}\n`;
  const id = randomUUID();
  const stacks = rows.map(([, entry, ...frames]) => ORM[entry] + frames.map((name) => frameOf(name, files)).join(""));
  await query(
    database,
    `WITH request AS (
       INSERT INTO silk_request
       SELECT (jsonb_populate_record(r, jsonb_build_object('id', $1::text, 'view_name', $4::text, 'path', $5::text, 'method', 'GET'))).*
       FROM silk_request r LIMIT 1
     )
     INSERT INTO silk_sqlquery (request_id, query, traceback, time_taken, identifier)
     SELECT $1, text, stack, 1, -1 FROM unnest($2::text[], $3::text[]) AS q(text, stack)`,
    [id, rows.map(([sql]) => sql), stacks, view, path],
  );
  const { findings, patch, expectedQueries } = await fix(await openContext(database, { source: tree(files) }), id);
  const { edit, ...rest } = findings[0].fix;
  const line = edit && files[edit.file].split("\n")[edit.line - 1];
  const added = patch?.match(/(?<=^\+)(?!\+).*/gm).map((text) => text.replace(/#.*/, "").trim()) ?? [];
  return { ...rest, edit: line && (/# (.*)/.exec(line)?.[1] ?? line), added, expectedQueries };
}

function frameOf(name, files) {
  if (name.includes(" ")) return frame(...name.split(" "));
  for (const [file, text] of Object.entries(files)) {
    const lines = text.split("\n");
    const index = lines.findIndex((line) => line.split("# ")[1]?.split(" ").includes(name));
    if (index < 0) continue;
    const [, inside] = /def (\w+)/.exec(lines.slice(0, index).findLast((line) => /def \w/.test(line)));
    return `  File "/app/${file}", line ${index + 1}, in ${inside}\n    ${lines[index].trim()}\n`;
  }
  throw new Error(`no line is marked ${name}`);
}
