import { reportFailure } from "./failure.ts";
import { createProgram, withDefaultCommand } from "./program.ts";

const args = process.argv.slice(2);

// The reader has what it wanted, as with `| head`.
process.stdout.on("error", (error: NodeJS.ErrnoException) => {
  if (error.code === "EPIPE") process.exit();
  throw error;
});

async function main(): Promise<void> {
  if (args.includes("--debug")) (await import("source-map-support")).default.install();
  const program = createProgram();
  await program.parseAsync(withDefaultCommand(program, args), { from: "user" });
}

main().catch((error: unknown) => {
  process.exitCode = reportFailure(error, args);
});
