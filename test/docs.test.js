// What the README and SKILL.md tell people to type, typed into a shell. The npm lines are in live/install.test.js.
import { execFileSync } from "node:child_process";
import { existsSync, readdirSync, readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { describe, expect, test } from "vitest";
import { rootDirectory } from "../scripts/lib/paths.js";
import { copyOfApp } from "./support/app-copy.js";
import { runCli } from "./support/cli.js";
import { databaseUrl, query, scratchDatabase } from "./support/recording.js";

const read = (file) => readFileSync(join(rootDirectory, file), "utf8");
const commandsIn = (text) => [
  ...new Set([...text.matchAll(/^(silk-inspect .*?)(?: +#.*)?$|`(silk-inspect [^`]+)`/gm)].map(([, a, b]) => a ?? b)),
];

/** The recording as it is after the fix: the fixed view's request, as a newer one to the same endpoint. */
async function afterTheFix() {
  const database = await scratchDatabase("main");
  await query(
    database,
    `UPDATE silk_request SET (path, view_name, start_time, end_time) = (
       SELECT path, view_name, start_time + '1 min', end_time + '1 min' FROM silk_request WHERE path = '/api/cookbooks/'
     ) WHERE path = '/api/fixed/cookbooks/'`,
  );
  return database;
}

async function type(line) {
  const [ids] = await query(
    "main",
    `SELECT r.id AS request, min(q.id) AS query FROM silk_request r JOIN silk_sqlquery q ON q.request_id = r.id
     WHERE r.path = '/api/cookbooks/' GROUP BY r.id ORDER BY r.start_time LIMIT 1`,
  );
  const cwd = copyOfApp();
  execFileSync("git", ["init", "--quiet"], { cwd });
  const typed = line.replace(/<(request|query) id>/, (_, kind) => ids[kind]).replace("silk-inspect", '"$@"');
  return runCli([], {
    cwd,
    env: { DATABASE_URL: databaseUrl(line.includes(" compare ") ? await afterTheFix() : "main") },
    prefix: ["bash", "-o", "pipefail", "-c", typed, "bash"],
  });
}

describe.each(["README.md", "SKILL.md"])("%s", (file) => {
  const commands = commandsIn(read(file));

  test("gives the whole loop", () => {
    expect(commands.join("\n")).toMatch(/ find .* fix .*git apply.* --curl.* compare /s);
  });

  test.each(commands)("%s", async (line) => {
    const { status, stderr } = await type(line);
    // The fixture app is full of what the gate fails on.
    expect(status, stderr).toBe(line === "silk-inspect check" ? 1 : 0);
  });
});

test("the README's sample is what the demo prints", async () => {
  const [, request, sample] = /```text\n\$ silk-inspect (\S+)\n(.*?)\n```/s.exec(read("README.md"));
  const { stdout } = await runCli(["--demo", request]);
  expect(stdout.split("\n")).toEqual(expect.arrayContaining(sample.split("\n").filter((line) => line !== "…")));
});

test("every link between the docs leads to a file and a heading", () => {
  const pages = [
    "README.md",
    "CONTRIBUTING.md",
    ...readdirSync(join(rootDirectory, "docs")).map((name) => `docs/${name}`),
  ];
  const anchorsOf = (file) =>
    [...read(file).matchAll(/^#+ (.*)$/gm)].map(([, title]) =>
      title
        .toLowerCase()
        .replace(/[^\w -]/g, "")
        .replaceAll(" ", "-"),
    );
  const broken = pages
    .filter((page) => page.endsWith(".md"))
    .flatMap((page) =>
      [...read(page).matchAll(/\]\((?!https?:)([\w./-]*)(?:#([\w-]+))?\)/g)]
        .filter(([, path, anchor]) => {
          const target = path ? join(dirname(page), path) : page;
          return !existsSync(join(rootDirectory, target)) || (anchor && !anchorsOf(target).includes(anchor));
        })
        .map(([link]) => `${page}: ${link}`),
    );
  expect(broken).toEqual([]);
});
