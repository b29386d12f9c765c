import { GenericContainer, Wait } from "testcontainers";
import { readDump } from "../../../scripts/lib/dump.js";
import { docker, PASSWORD } from "./containers.js";
import { MARIADB_IMAGE } from "./mariadb-image.js";

export function inContainer(sql, name = "maria") {
  const client = [
    "exec",
    "--interactive",
    name,
    "mariadb",
    "--no-defaults",
    "--binary-mode",
    "--default-character-set=utf8mb4",
  ];
  return docker([...client, "--skip-column-names", "shop"], sql)
    .split("\n")
    .filter(Boolean);
}

export async function startRecorded(name, ports = []) {
  // Fails here if the engine has died, where testcontainers would go looking for another.
  docker(["info"]);
  const container = await new GenericContainer(MARIADB_IMAGE)
    .withName(name)
    .withEnvironment({ MARIADB_USER: "app", MARIADB_PASSWORD: PASSWORD, MARIADB_DATABASE: "shop" })
    .withExposedPorts(...ports)
    .withWaitStrategy(Wait.forLogMessage("ready for connections"))
    .start();
  inContainer(
    `SET foreign_key_checks = 0; ${readDump("mariadb")} ANALYZE TABLE gallery_sample, traffic_pageview, recipes_cook;`,
    name,
  );
  return container;
}
