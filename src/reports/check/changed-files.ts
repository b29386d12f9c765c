import { spawnSync } from "node:child_process";
import { InspectError } from "../../common/errors.ts";
import { clip } from "../../common/wording.ts";

const FETCH_ALL = "Fetch the history: `git fetch --unshallow`, or `fetch-depth: 0` in actions/checkout.";

interface Outcome {
  ok: boolean;
  out: string;
  error: string;
}

/** The files, from the project's root, that differ from where this branch left `ref`: committed or not, or untracked. */
export function changedFiles(projectRoot: string, ref: string): Set<string> {
  const git = (...args: string[]): Outcome => runGit(projectRoot, args);
  const must = (...args: string[]): string => {
    const { ok, out, error } = git(...args);
    if (!ok)
      throw refusal(`git failed in ${projectRoot}: ${error}`, "--changed-since needs the project's git checkout.");
    return out;
  };
  const shown = `"${clip(ref, 100)}"`;
  if (ref === "" || ref.startsWith("-"))
    throw refusal(`${shown} is not a git ref.`, "Give a branch, a tag or a commit, such as origin/main.");
  const isShallow = must("rev-parse", "--is-shallow-repository").trim() === "true";
  const commit = git("rev-parse", "--verify", "--quiet", `${ref}^{commit}`);
  if (!commit.ok || !/^[\da-f]+\s*$/.test(commit.out))
    throw refusal(
      `git knows no commit ${shown}${isShallow ? " in this shallow clone" : ""}.`,
      isShallow ? FETCH_ALL : "Give one branch, tag or commit. In CI, a branch is usually origin/<name>.",
    );
  const fork = git("merge-base", commit.out.trim(), "HEAD");
  if (!fork.ok)
    throw refusal(
      `HEAD and ${shown} share no history${isShallow ? " in this shallow clone" : ""}.`,
      isShallow ? FETCH_ALL : "Name the branch that this one started from.",
    );
  // Without renames, both names are listed, and the recording may hold either.
  const names = ["-z", "--no-renames"];
  const committed = must("diff", "--name-only", ...names, "--relative", "--no-ext-diff", fork.out.trim(), "HEAD", "--");
  // Not a diff with the working tree, which rewrites the index even under --no-optional-locks.
  const status = must("status", "--porcelain", ...names, "--untracked-files=all", "--", ".");
  const prefix = must("rev-parse", "--show-prefix").replace(/\n$/, "");
  const uncommitted = status.split("\0").map((entry) => entry.slice(`XY ${prefix}`.length));
  return new Set([...committed.split("\0"), ...uncommitted].filter(Boolean));
}

/** A changed submodule is listed as its folder. */
export function isChanged(file: string, changed: Set<string>): boolean {
  return file.split("/").some((_, depth, parts) => changed.has(parts.slice(0, depth + 1).join("/")));
}

function runGit(cwd: string, args: string[]): Outcome {
  const { status, stdout, stderr, error } = spawnSync(
    "git",
    ["--no-optional-locks", "-c", "core.fsmonitor=", ...args],
    {
      cwd,
      encoding: "utf8",
      maxBuffer: 256 * 1024 * 1024,
    },
  );
  if (error) throw refusal(`git could not be run: ${error.message}.`, "Install git, or leave out --changed-since.");
  return { ok: status === 0, out: stdout, error: clip(stderr.split("\n")[0] ?? "", 200) };
}

function refusal(message: string, next: string): InspectError {
  return new InspectError("usage", message, next);
}
