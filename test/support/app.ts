import path from "node:path";
import { sandbox, writeFiles, type Files } from "./sandbox.js";

/** The smallest library keeps each compile short. */
const TSCONFIG = {
  compilerOptions: { strict: true, module: "nodenext", lib: ["es2022"], types: [] },
  include: ["src"],
};

export function appWith(config: Files, code: Files) {
  const app = sandbox(config);
  writeFiles(app.root, { "tsconfig.json": JSON.stringify(TSCONFIG), ...code });
  return {
    ...app,
    file: (name: string) => path.join(app.root, name),
    code: (name: string) => app.read(`../${name}`),
    async json(argv: string[]) {
      const { code, stdout } = await app.cli([...argv, "--json"]);
      return { code, ...JSON.parse(stdout) };
    },
  };
}

/** In a text, `«old→new»` marks what a rename must change. */
export function side(text: string, which: "$1" | "$2") {
  return text.replace(/«([^→]*)→([^»]*)»/g, which);
}
