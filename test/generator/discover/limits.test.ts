import { expect, test } from "vitest";
import { build, failure, type Files } from "../../support/sandbox.js";

const lines = (count: number, line: (index: number) => string) =>
  Array.from({ length: count }, (_, index) => line(index));

function importChain(depth: number): Files {
  const parts = lines(depth, (index) =>
    index + 1 < depth ? `pp_imports: p${index + 1}.yaml` : "a: 1",
  );
  return {
    "prod.yaml": "pp_imports: p0.yaml",
    ...Object.fromEntries(parts.map((text, index) => [`p${index}.yaml`, text])),
  };
}

test("imports may nest 100 deep", async () => {
  expect((await build(importChain(100))).load().values).toEqual({ a: 1 });
});

test.each<[string, Files, string]>([
  ["imports 101 deep", importChain(101), "limit of 100"],
  [
    "references 200 deep",
    {
      "prod.yaml": [...lines(200, (index) => `k${index}: \${key:k${index + 1}}`), "k200: x"].join(
        "\n",
      ),
    },
    "depth of 100",
  ],
  [
    "text that doubles at each reference",
    {
      "prod.yaml": [
        "k0: x",
        ...lines(60, (index) => `k${index + 1}: \${key:k${index}}\${key:k${index}}`),
      ].join("\n"),
    },
    "16 MiB",
  ],
  [
    "lists that double at each reference",
    {
      "prod.yaml": [
        "k0: [1]",
        ...lines(
          40,
          (index) =>
            `k${index + 1}: ['\${key:k${index}}', '\${key:k${index}}'] # @type int${"[]".repeat(index + 2)}`,
        ),
      ].join("\n"),
    },
    "1,000,000 values",
  ],
  [
    "long text behind many aliases",
    { "prod.yaml": `a: &a ${"x".repeat(100_000)}\nb: [${lines(1000, () => "*a").join()}]` },
    "16 MiB",
  ],
])("%s: refused, with the file and the limit named", async (_, files, limit) => {
  const { issues } = await failure(() => build(files));
  expect(issues).toMatchObject([
    {
      code: "limit",
      file: expect.stringMatching(/\.yaml$/),
      message: expect.stringContaining(limit),
    },
  ]);
});
