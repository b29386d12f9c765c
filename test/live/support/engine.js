// A Docker engine of the tests' own. It shares no socket, storage or network with an engine that the machine runs.
import { execFile, spawn } from "node:child_process";
import { once } from "node:events";
import { mkdirSync, mkdtempSync, rmSync, symlinkSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { promisify } from "node:util";
import { requireProgram, requireRoot } from "./programs.js";

const START_TIMEOUT_MS = 60_000;
const BRIDGE_ADDRESS = "172.30.0.1";

export async function startEngine() {
  requireRoot();
  const [docker, dockerd, containerd, ip] = ["docker", "dockerd", "containerd", "ip"].map(requireProgram);
  const folder = mkdtempSync(join(tmpdir(), "silk-engine-"));
  const at = (name) => join(folder, name);
  mkdirSync(at("bin"));
  symlinkSync(docker, at("bin/docker"));
  writeFileSync(at("daemon.json"), "{}");
  writeFileSync(
    at("containerd.toml"),
    'version = 2\ndisabled_plugins = ["io.containerd.grpc.v1.cri", "io.containerd.internal.v1.opt"]',
  );
  const env = { HOME: folder, PATH: at("bin"), DOCKER_HOST: `unix://${at("docker.sock")}` };

  let log = "";
  const daemons = [];
  function start(program, args) {
    const daemon = spawn(program, args, {
      env: { PATH: `${process.env.PATH}:/usr/sbin` },
      stdio: ["ignore", "ignore", "pipe"],
    });
    daemon.stderr.on("data", (chunk) => {
      log = (log + chunk).slice(-4_000);
    });
    daemons.unshift({ daemon, exited: once(daemon, "exit") });
    return daemon;
  }
  async function stop() {
    for (const { daemon, exited } of daemons) {
      daemon.kill();
      await exited;
    }
    rmSync(folder, { recursive: true, force: true });
  }
  async function until(isReady) {
    const deadline = Date.now() + START_TIMEOUT_MS;
    while (!(await isReady())) {
      if (Date.now() > deadline || daemons.some(({ daemon }) => daemon.exitCode !== null)) {
        await stop();
        throw new Error(`Docker did not start:\n${log}`);
      }
      await sleep(100);
    }
  }

  const runtime = start("unshare", [
    ...["--net", "--mount", containerd, `--config=${at("containerd.toml")}`, `--address=${at("containerd.sock")}`],
    ...[`--root=${at("containerd")}`, `--state=${at("containerd-state")}`],
  ]);
  await until(() => log.includes("successfully booted"));
  const enterNetwork = ["nsenter", `--target=${runtime.pid}`, "--net"];
  await promisify(execFile)("nsenter", [...enterNetwork.slice(1), ip, "link", "set", "lo", "up"]);

  const remoteHost = `tcp://${BRIDGE_ADDRESS}:2375`;
  start("nsenter", [
    ...[...enterNetwork.slice(1), "--mount", dockerd, `--config-file=${at("daemon.json")}`],
    ...[
      `--host=${env.DOCKER_HOST}`,
      "--host=tcp://0.0.0.0:2375",
      "--tls=false",
      `--containerd=${at("containerd.sock")}`,
    ],
    ...[
      `--data-root=${at("data")}`,
      `--exec-root=${at("run")}`,
      `--pidfile=${at("docker.pid")}`,
      "--storage-driver=vfs",
    ],
    ...[`--bip=${BRIDGE_ADDRESS}/24`, "--iptables=false", "--ip-masq=false"],
  ]);
  await until(() => promisify(execFile)(docker, ["info"], { env }).then(Boolean, () => false));
  return { env, enterNetwork, remoteHost, stop };
}
