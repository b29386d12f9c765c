// The Python environments that the fixture app runs in, kept under .cache/.
import { execFileSync, spawnSync } from "node:child_process";
import { existsSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { recorderDirectory, rootDirectory } from "./paths.js";

/** The minor versions of Python 3 that each stack runs on, and the variable that names an interpreter for it. */
const STACKS = {
  current: { minors: [13, 12, 11, 10], variable: "RECORD_PYTHON" },
  mysql: { minors: [13, 12, 11, 10], variable: "RECORD_PYTHON" },
  legacy: { minors: [11, 10, 9, 8], variable: "RECORD_LEGACY_PYTHON" },
  django42: { minors: [11, 10, 9, 8], variable: "RECORD_LEGACY_PYTHON" },
  newest: { minors: [13, 12], variable: "RECORD_PYTHON" },
  silky: { minors: [13, 12, 11, 10], variable: "RECORD_PYTHON" },
  asgi: { minors: [13, 12, 11, 10], variable: "RECORD_PYTHON" },
  cases: { minors: [13, 12, 11, 10], variable: "RECORD_PYTHON" },
};

function findPython({ minors, variable }) {
  const named = process.env[variable];
  const candidates = named ? [named] : ["python3", ...minors.map((minor) => `python3.${minor}`)];
  const found = candidates.find((candidate) => {
    const { stdout } = spawnSync(candidate, ["--version"], { encoding: "utf8" });
    return minors.some((minor) => stdout?.startsWith(`Python 3.${minor}.`));
  });
  if (found) return found;
  const wanted = `Python 3.${minors.at(-1)} to 3.${minors[0]}`;
  throw new Error(`No ${wanted} among ${candidates.join(", ")}. Install one, or set ${variable} to its path.`);
}

/** Installs `stack` unless it is already there, and returns its `{ directory, python, versions, paths, sqlite }`. */
export function preparePython(stack) {
  const directory = join(rootDirectory, ".cache", `venv-${stack}`);
  const python = join(directory, "bin", "python");
  const requirements = join(recorderDirectory, `requirements-${stack}.txt`);
  const receipt = join(directory, "installed.txt");
  const wanted = `${process.env[STACKS[stack].variable] ?? ""}\n${readFileSync(requirements, "utf8")}`;

  if (!existsSync(receipt) || readFileSync(receipt, "utf8") !== wanted) {
    const interpreter = findPython(STACKS[stack]);
    rmSync(directory, { recursive: true, force: true });
    execFileSync(interpreter, ["-m", "venv", directory], { stdio: "pipe" });
    execFileSync(python, ["-m", "pip", "install", "--quiet", "--requirement", requirements], { stdio: "pipe" });
    writeFileSync(receipt, wanted);
  }
  return { directory, python, ...JSON.parse(execFileSync(python, [join(recorderDirectory, "describe.py")])) };
}
