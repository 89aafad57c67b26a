// Two branches edit a config folder and generate, and real git merges them.
import { spawnSync } from "node:child_process";
import fs from "node:fs";
import path from "node:path";
import fc from "fast-check";
import { expect, test } from "vitest";
import { analyze, checkedModel } from "../../generator/model/analyze.js";
import { isError } from "../../runtime/core/issue.js";
import { sandbox, settings } from "../support/sandbox.js";

const seed = 20261220;
const FILES = ["base.yaml", "dev.yaml", "prod.yaml"] as const;
const [TABLES, KEYS] = [3, 6];

/** A key as one file writes it. Its number in its table decides its type. */
interface Line {
  table: number;
  key: number;
  /** Changes the value; for a list, also its length. */
  version: number;
  comments: string[];
}
type Folder = Record<(typeof FILES)[number], Line[]>;

function valueText({ key, version }: Line): string {
  const items = Array.from({ length: (version % 3) + 1 }, (_, at) => `\n    - i${version + at}`);
  const text = version % 2 ? `\${APP_V${version}:-t${version}}` : `t${version}`;
  return [` ${version}`, ` ${text}`, items.join("")][Math.floor(key) % 3] as string;
}

function print(folder: Folder): Record<string, string> {
  const fileText = (file: keyof Folder) => {
    const rows = [file === "base.yaml" ? "pinned: ${PINNED:-p}" : "pp_imports: [base.yaml]"];
    let table = -1;
    for (const line of folder[file].toSorted((a, b) => a.table - b.table || a.key - b.key)) {
      if (line.table !== table) rows.push("", `t${(table = line.table)}:`);
      rows.push(
        ...line.comments.map((text) => `  # ${text}`),
        `  k${line.key * 10}:${valueText(line)}`,
      );
    }
    return `${rows.join("\n")}\n`;
  };
  return Object.fromEntries(FILES.map((file) => [file, fileText(file)]));
}

const comments = fc.subarray(["Docs.", "More docs.", "Yet more.", "@max 9999"]);
const start = fc
  .array(fc.tuple(comments, fc.subarray(["dev.yaml", "prod.yaml"] as const)), {
    minLength: TABLES * KEYS,
    maxLength: TABLES * KEYS,
  })
  .map((keys) => {
    const folder: Folder = { "base.yaml": [], "dev.yaml": [], "prod.yaml": [] };
    for (const [index, [comments, overriders]] of keys.entries()) {
      const line = { table: Math.floor(index / KEYS), key: index % KEYS, version: 0 };
      folder["base.yaml"].push({ ...line, comments });
      for (const file of overriders) folder[file].push({ ...line, version: 2, comments: [] });
    }
    return folder;
  });

const editOf = (...kinds: string[]) =>
  fc.record({
    kind: fc.constantFrom(...kinds),
    file: fc.constantFrom(...FILES),
    table: fc.nat(TABLES - 1),
    key: fc.nat(KEYS - 1),
    version: fc.integer({ min: 3, max: 99 }),
  });
type Edit = ReturnType<typeof editOf> extends fc.Arbitrary<infer T> ? T : never;

function edited(folder: Folder, edits: Edit[]): Folder {
  const result = structuredClone(folder);
  for (const { kind, file, table, key, version } of edits) {
    const lines = result[file];
    const line = lines.find((each) => each.table === table && each.key === key);
    if (kind === "add") {
      // Half a number puts the new key between two others.
      const added = { table, key: key + 0.5, version, comments: version % 2 ? ["New."] : [] };
      if (!lines.some((each) => each.table === table && each.key === added.key)) lines.push(added);
    } else if (!line) lines.push({ table, key, version, comments: [] });
    else if (kind === "value") line.version = version;
    else if (kind === "comment") line.comments.unshift(`Note ${version}.`);
    else lines.splice(lines.indexOf(line), 1);
  }
  return result;
}

async function merged(folder: Folder, branches: Edit[][], outputs: object[]) {
  const app = sandbox(settings({ outputs }));
  const identity = ["-c", "user.name=test", "-c", "user.email=test@example.test"];
  const env = { PATH: process.env["PATH"], GIT_CONFIG_NOSYSTEM: "1" };
  const git = (...args: string[]) =>
    spawnSync("git", [...identity, ...args], { cwd: app.dir, env, encoding: "utf8" });
  const commit = async (state: Folder) => {
    app.write(print(state));
    await app.generate();
    git("add", "-A");
    expect(git("commit", "--allow-empty", "-m", "edit").status).toBe(0);
  };
  git("init", "-b", "start");
  await commit(folder);
  for (const [index, edits] of branches.entries()) {
    git("checkout", "-b", `branch${index}`, "start");
    await commit(edited(folder, edits));
  }
  const isClean = git("merge", "branch0", "-m", "merge").status === 0;
  const conflicts = git("diff", "--name-only", "--diff-filter=U")
    .stdout.split("\n")
    .filter(Boolean);
  expect(isClean).toBe(conflicts.length === 0);
  // Both branches may have added one table, which git takes and YAML does not.
  const { issues } = await analyze({ dir: app.dir });
  return { ...app, conflicts, areFilesSound: !issues.some(isError) };
}

test("changes to different values merge cleanly, to what generate writes", async () => {
  const edits = fc.array(editOf("value"), { minLength: 1, maxLength: 3 });
  const outputs = [{ out: "config.gen.ts" }, { out: "plain.gen.ts", plain: true, only: "prod" }];
  let compared = 0;
  await fc.assert(
    fc.asyncProperty(start, edits, edits, async (folder, ours, theirs) => {
      fc.pre(!ours.some((a) => theirs.some((b) => a.table === b.table && a.key === b.key)));
      const app = await merged(folder, [ours, theirs], outputs);
      // Git cannot merge neighbouring lines of the config files themselves.
      if (!app.areFilesSound) return;
      expect(app.conflicts).toEqual([]);
      await app.generate({ check: true });
      compared++;
    }),
    { seed, numRuns: 25 },
  );
  expect(compared).toBeGreaterThan(15);
});

test("after any clean merge, the file loads the values of the merged config files", async () => {
  const edits = fc.array(editOf("value", "add", "comment", "remove"), {
    minLength: 1,
    maxLength: 3,
  });
  let compared = 0;
  await fc.assert(
    fc.asyncProperty(start, edits, edits, async (folder, ours, theirs) => {
      const app = await merged(folder, [ours, theirs], [{ out: "config.gen.mjs" }]);
      if (app.conflicts.length || !app.areFilesSound) return;
      const { load } = await import(path.join(app.dir, "config.gen.mjs"));
      const { model } = await checkedModel({ dir: app.dir });
      for (const { name, load: built } of model.unredacted.environments)
        expect(load({ environment: name, env: {} }).values).toEqual(built.values);
      compared++;
    }),
    { seed, numRuns: 25 },
  );
  expect(compared).toBeGreaterThan(15);
});

test("one value or one comment changes a few short lines", async () => {
  const keys = Array.from({ length: 200 }, (_, index) => `key${index}: ${index} # @min 0\n`);
  const app = sandbox({ "base.yaml": keys.join(""), "prod.yaml": "pp_imports: [base.yaml]" });
  const changedLines = async (text: string) => {
    await app.generate();
    fs.copyFileSync(path.join(app.dir, "config.gen.ts"), path.join(app.root, "before.ts"));
    app.write({ "base.yaml": text });
    await app.generate();
    const args = ["diff", "--no-index", "-U0", "before.ts", "config/config.gen.ts"];
    const { stdout } = spawnSync("git", args, { cwd: app.root, encoding: "utf8" });
    return stdout.split("\n").filter((line) => /^[-+](?![-+])/.test(line));
  };
  const changed = keys.with(20, "key20: 777 # @min 0\n").join("");
  expect(await changedLines(changed)).toEqual(["-key20: 20", "+key20: 777"]);
  const lines = await changedLines(`# The first.\n${changed}`);
  expect(lines).toHaveLength(5);
  expect(lines.join("").length).toBeLessThan(250);
});
