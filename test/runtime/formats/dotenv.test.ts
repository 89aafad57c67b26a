import { expect, test } from "vitest";
import { parseDotenv } from "../../../runtime/formats/dotenv/read.js";

test("gives each assignment in order, unexpanded and unnested", () => {
  const text = '\uFEFF# note\r\nexport A__B="x\r\ny"\r\nC=${A} # note\r\nC=\r\n';
  expect(parseDotenv(text, ".env")).toEqual([
    { name: "A__B", value: "x\ny", line: 2 },
    { name: "C", value: "${A}", line: 4 },
    { name: "C", value: "", line: 5 },
  ]);
});

test("names the line that is no assignment", () => {
  expect(() => parseDotenv("A=1\nB", ".env")).toThrow(".env:2: Expected NAME=value.");
});
