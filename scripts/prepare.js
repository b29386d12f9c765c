// Builds after an install. For `npm install -g <git URL>`, npm hands -g down to the install that should fetch the
// build's tools, and so fetches none; they are installed here.
import { execFileSync } from "node:child_process";
import { existsSync } from "node:fs";
import { join } from "node:path";
import { rootDirectory } from "./lib/paths.js";

const { npm_config_global: isGlobal, npm_config_install_links: copies } = process.env;
if (isGlobal === "true" && copies !== "true" && /git-clone\w+$/.test(rootDirectory)) {
  console.error("npm would link its temporary clone and then delete it. Run the same command with --install-links.");
  process.exit(1);
}
if (!existsSync(join(rootDirectory, "node_modules", "esbuild"))) {
  const flags = [
    "--global=false",
    "--location=project",
    `--prefix=${rootDirectory}`,
    "--include=dev",
    "--ignore-scripts",
  ];
  execFileSync(process.execPath, [process.env.npm_execpath, "ci", ...flags], {
    cwd: rootDirectory,
    stdio: ["ignore", 2, 2],
  });
}
await import("./build.js");
