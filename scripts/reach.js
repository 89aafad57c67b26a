import { readFileSync } from "node:fs";
import path from "node:path";
import { build } from "esbuild";
import ts from "typescript";

/** The absolute paths of the built modules and declarations that these entry points reach. */
export async function filesReached(modules, declarations) {
  const { metafile } = await build({
    entryPoints: modules,
    bundle: true,
    packages: "external",
    platform: "node",
    format: "esm",
    outdir: "unused",
    write: false,
    metafile: true,
    ignoreAnnotations: true,
  });
  const reached = new Set(Object.keys(metafile.inputs).map((file) => path.resolve(file)));
  const reach = (file) => {
    if (reached.has(file)) return;
    reached.add(file);
    for (const { fileName } of ts.preProcessFile(readFileSync(file, "utf8")).importedFiles) {
      if (fileName.startsWith("."))
        reach(path.resolve(file, "..", fileName.replace(/js$/, "d.ts")));
    }
  };
  for (const file of declarations) reach(path.resolve(file));
  return reached;
}
