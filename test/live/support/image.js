// An image made of this machine's Postgres, so that the tests need no registry.
import { execFileSync } from "node:child_process";
import { chmodSync, cpSync, mkdirSync, mkdtempSync, readdirSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { basename, join } from "node:path";
import { requirePostgres, requireProgram } from "./programs.js";

export const IMAGE = "postgres:local";

export function importImage(env) {
  const { home, share } = requirePostgres();
  const root = mkdtempSync(join(tmpdir(), "silk-image-"));
  const copy = (from, to = from) => cpSync(from, join(root, to), { recursive: true, dereference: true });
  try {
    const tools = ["sh", "cat"].map(requireProgram);
    const programs = ["postgres", "initdb", "psql"].map((name) => join(home, "bin", name));
    const modules = readdirSync(join(home, "lib")).filter((name) =>
      /^(plpgsql|dict_snowball|utf8_and_iso8859_1)\.so$/.test(name),
    );
    const libraries = execFileSync("ldd", [...tools, ...programs], { encoding: "utf8" }).match(/\/\S+(?= \(0x)/g);
    for (const path of new Set([...programs, ...modules.map((name) => join(home, "lib", name)), ...libraries, share]))
      copy(path);
    for (const path of tools) copy(path, join("bin", basename(path)));
    copy(join(import.meta.dirname, "image"), "/");
    for (const folder of ["tmp", "var/run/postgresql", "usr/share/zoneinfo"]) {
      mkdirSync(join(root, folder), { recursive: true });
      chmodSync(join(root, folder), 0o1777);
    }
    chmodSync(root, 0o755);

    const settings = [`ENV PATH=/bin:${home}/bin`, "USER postgres", 'ENTRYPOINT ["sh", "/entrypoint.sh"]'];
    execFileSync("docker", ["import", ...settings.flatMap((line) => ["--change", line]), "-", IMAGE], {
      env,
      input: execFileSync("tar", ["-C", root, "-c", "."], { maxBuffer: 2 ** 30 }),
    });
  } finally {
    rmSync(root, { recursive: true, force: true });
  }
}
