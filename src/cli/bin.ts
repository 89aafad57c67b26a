#!/usr/bin/env node
import { run } from "./program.js";

// EPIPE means that the reader stopped early, as in `confold print | head`. That is not a failure.
process.stdout.on("error", (thrown: NodeJS.ErrnoException) =>
  process.exit(thrown.code === "EPIPE" ? 0 : 1),
);
process.exitCode = await run(process.argv.slice(2), process);
