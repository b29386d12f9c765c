// An image made of this machine's MariaDB, so that the tests need no registry.
import { execFileSync } from "node:child_process";
import { cpSync, mkdirSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { basename, join } from "node:path";
import { requireProgram } from "./programs.js";

export const MARIADB_IMAGE = "mariadb:local";

/** Takes the official image's variables. */
const ENTRYPOINT = `echo "CREATE DATABASE $MARIADB_DATABASE;
GRANT ALL ON $MARIADB_DATABASE.* TO $MARIADB_USER IDENTIFIED BY '$MARIADB_PASSWORD';" >/tmp/init.sql
exec mariadbd --no-defaults --user=root --datadir=/data --init-file=/tmp/init.sql --skip-name-resolve \\
  --innodb-log-file-size=16M --innodb-flush-log-at-trx-commit=0 --character-set-server=utf8mb4
`;

export function importMariadbImage(env) {
  const root = mkdtempSync(join(tmpdir(), "silk-image-"));
  const copy = (from, to = from) => cpSync(from, join(root, to), { dereference: true });
  try {
    const programs = ["sh", "mariadb", "mariadbd"].map(requireProgram);
    for (const path of new Set(execFileSync("ldd", programs, { encoding: "utf8" }).match(/\/\S+(?= \(0x)/g)))
      copy(path);
    for (const path of programs) copy(path, join("bin", basename(path)));
    for (const folder of ["tmp", "run/mysqld", "etc"]) mkdirSync(join(root, folder), { recursive: true });
    writeFileSync(join(root, "etc/passwd"), "root:x:0:0::/:/bin/sh\n");
    writeFileSync(join(root, "entrypoint.sh"), ENTRYPOINT);
    const install = [
      "--no-defaults",
      `--datadir=${root}/data`,
      "--user=root",
      "--skip-test-db",
      "--innodb-log-file-size=16M",
    ];
    execFileSync(requireProgram("mariadb-install-db"), install, { stdio: "pipe" });

    const settings = ["ENV PATH=/bin", 'ENTRYPOINT ["sh", "/entrypoint.sh"]'];
    execFileSync("docker", ["import", ...settings.flatMap((line) => ["--change", line]), "-", MARIADB_IMAGE], {
      env,
      input: execFileSync("tar", ["-C", root, "-c", "."], { maxBuffer: 2 ** 30 }),
    });
  } finally {
    rmSync(root, { recursive: true, force: true });
  }
}
