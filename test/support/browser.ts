import fs from "node:fs";
import path from "node:path";
import { onTestFinished } from "vitest";

/** Without these, Chromium calls out to its maker at every start. */
const OFFLINE = [
  "--disable-gpu",
  "--disable-quic",
  "--no-first-run",
  "--disable-background-networking",
  "--disable-component-update",
  "--disable-sync",
];

function chromiumPath() {
  const found = (process.env["PATH"] ?? "")
    .split(path.delimiter)
    .flatMap((folder) =>
      ["chromium", "chromium-browser", "google-chrome"].map((name) => path.join(folder, name)),
    )
    .find((file) => fs.existsSync(file));
  if (!found) throw new Error("These tests need Chromium on the PATH: apt-get install chromium");
  return found;
}

/** A page in headless Chromium, with a list of its uncaught errors. The browser ends with the test. */
export async function openPage(playwright: unknown) {
  const { chromium } = Object(playwright);
  const browser = await chromium.launch({ executablePath: chromiumPath(), args: OFFLINE });
  onTestFinished(() => browser.close());
  const page = await browser.newPage();
  const errors: string[] = [];
  page.on("pageerror", (error: Error) => errors.push(error.message));
  return { page, errors };
}
