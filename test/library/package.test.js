// The package as a program that depends on it sees it.
import { execFile } from "node:child_process";
import { cpSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { promisify } from "node:util";
import { expect, test } from "vitest";
import { rootDirectory } from "../../scripts/lib/paths.js";
import { copyOfApp } from "../support/app-copy.js";
import { databaseUrl } from "../support/recording.js";

const run = promisify(execFile);
const read = (...path) => readFileSync(join(rootDirectory, ...path), "utf8");
const example = /```js\n(.*?)```/s.exec(read("docs", "library.md"))[1];

/** The fixture app with the package's files installed, no other package, and `files` beside manage.py. */
function project(files) {
  const cwd = copyOfApp();
  for (const name of ["package.json", ...JSON.parse(read("package.json")).files])
    cpSync(join(rootDirectory, name), join(cwd, "node_modules", "silk-inspect", name), { recursive: true });
  for (const [name, content] of Object.entries(files)) writeFileSync(join(cwd, name), content);
  return cwd;
}

function node(script) {
  const options = { cwd: project({ "main.mjs": script }), env: { SILK_DATABASE_URL: databaseUrl() } };
  return run(process.execPath, ["main.mjs"], options);
}

test("the example in docs/library.md runs, and the library prints nothing of its own", async () => {
  const { stdout, stderr } = await node(example);
  expect(stdout).toBe(/```text\n(.*?)```/s.exec(read("docs", "library.md"))[1]);
  expect(stderr).toBe("");
});

test("it exports what it declares, and the schema", async () => {
  const { stdout } = await node(`
    import { createRequire } from "node:module";
    const require = createRequire(import.meta.url);
    console.log(Object.keys(require("silk-inspect")).sort().join(), require("silk-inspect/reports.schema.json").title);`);
  expect(stdout).toBe("InspectError,createInspector silk-inspect reports\n");
});

test("it listens for no signal, even while connected", async () => {
  const { stdout } = await node(`
    import { createInspector } from "silk-inspect";
    const heard = [];
    process.on("newListener", (event) => heard.push(event));
    await createInspector().investigate("last");
    process.removeAllListeners("newListener");
    console.log(JSON.stringify(heard));`);
  expect(stdout).toBe("[]\n");
});

test("its types check with no other package, and catch mistakes", async () => {
  const compilerOptions = { strict: true, module: "nodenext", lib: ["es2022"], types: [], noEmit: true };
  const cwd = project({
    "tsconfig.json": JSON.stringify({ compilerOptions, files: ["main.mts"] }),
    "main.mts": `
      import { createInspector, type Finding, InspectError, type InvestigateReport, type Rule } from "silk-inspect";
      const rule: Rule = { name: "a", check: ({ groups }) => groups.map(({ sql }) => ({ message: sql, advice: "" })) };
      const report: InvestigateReport = await createInspector({ rules: [rule] }).investigate("last");
      export const findings: Finding[] = report.findings;
      export const line: number | undefined = findings[0]?.fix.edit?.line;
      export const next = (error: unknown): string => (error instanceof InspectError ? error.next : "");
      // @ts-expect-error
      export const status: number = report.request.status;
      // @ts-expect-error
      await createInspector().find({ sort: "longest" });
      // @ts-expect-error
      export type { Ignored } from "silk-inspect";`,
  });
  const checked = await run(join(rootDirectory, "node_modules", ".bin", "tsc"), [], { cwd }).catch((error) => error);
  expect({ output: checked.stdout, failed: checked instanceof Error }).toEqual({ output: "", failed: false });
});
