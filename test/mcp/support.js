import { Client } from "@modelcontextprotocol/sdk/client/index.js";
import { StdioClientTransport } from "@modelcontextprotocol/sdk/client/stdio.js";
import { expect, onTestFinished } from "vitest";
import { launcher } from "../../scripts/lib/paths.js";
import { appDirectory, databaseUrl } from "../support/recording.js";

/** The SDK's client on the built CLI, for one test. Every answer is held to its output schema and to 16,000 bytes. */
export async function startServer({ db = databaseUrl(), cwd = appDirectory, flags = [], env } = {}) {
  const client = new Client({ name: "test", version: "0" });
  const faults = [];
  client.onerror = (error) => faults.push(error);
  const args = [launcher, "mcp", ...(db ? ["--db", db] : []), ...flags];
  await client.connect(new StdioClientTransport({ command: process.execPath, args, cwd, env }));
  onTestFinished(async () => {
    await client.close();
    expect(faults).toEqual([]);
  });
  const { tools } = await client.listTools();

  async function call(name, input = {}) {
    const result = await client.callTool({ name, arguments: input });
    expect(Buffer.byteLength(JSON.stringify(result))).toBeLessThan(15_900);
    const blocks = result.content.map(({ text }) => text);
    return { data: result.structuredContent, isError: result.isError ?? false, blocks, text: blocks.join("\n") };
  }

  /** The structured content of every page. */
  async function pages(name, input) {
    const all = [];
    for (let more = {}; more; more = all.at(-1).more) {
      const { data, isError, text } = await call(name, { ...input, ...more });
      expect(isError, text).toBe(false);
      all.push(data);
    }
    return all;
  }
  return { client, tools, call, pages };
}

/** The tool and arguments that a `next` names. */
export function nextCall({ next }) {
  const [, name, input] = /(\w+) (\{.*\})$/.exec(next);
  return [name, JSON.parse(input)];
}
