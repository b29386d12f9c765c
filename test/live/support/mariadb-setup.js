import { loadMariadbRecording, startMariadb } from "../../../scripts/lib/mariadb.js";

export default async function setup(project) {
  const server = await startMariadb();
  try {
    await loadMariadbRecording(server);
  } catch (error) {
    await server.stop();
    throw error;
  }
  project.provide("mariadbUrl", server.url());
  return server.stop;
}
