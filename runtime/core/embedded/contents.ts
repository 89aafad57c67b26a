// What a load takes from a definition. Each format has a reader that gives it.
import type { Definition, EnvironmentDefinition } from "../definition.js";
import type { ConvertedLayer, Prebuilt } from "../load/state.js";
import type { Shape } from "../shape.js";

/** A layer as the build saw it, after conversion. */
export interface EmbeddedLayer extends ConvertedLayer {
  /** The file's name, plus `#section` in the sections layout. */
  name: string;
  file: string;
  imports?: readonly string[] | undefined;
}

export interface Contents {
  /** False with `"embed": false`. */
  readonly hasValues: boolean;
  /** The keys, with their types, rules and docs. */
  shape(this: void): Shape;
  /** A fresh copy of an environment's merged values. */
  prebuilt(environment: EnvironmentDefinition): Prebuilt;
  /** Every layer, as `environment` may see it. */
  layers(environment: EnvironmentDefinition): EmbeddedLayer[];
}

export type Reader = (definition: Definition) => Contents;
