import { execFileSync } from "node:child_process";
import { join } from "node:path";
import { rootDirectory } from "../../../scripts/lib/paths.js";
import { startEngine } from "./engine.js";
import { importImage } from "./image.js";

export default async function setup(project) {
  execFileSync(process.execPath, [join(rootDirectory, "scripts", "build.js")]);
  const { stop, ...engine } = await startEngine();
  try {
    importImage(engine.env);
  } catch (error) {
    await stop();
    throw error;
  }
  project.provide("engine", engine);
  return stop;
}
