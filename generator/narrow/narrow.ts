import { ruleNames } from "../check/rule-checks.js";
import type { Model } from "../model/model.js";
import { onlyEnvironment } from "./only.js";
import { publicPart } from "./public.js";

export interface NarrowOptions {
  /** Holds this environment alone, which then needs no selecting. The types stay the same. */
  only?: string | undefined;
  /** Holds only the `@public` keys, for a browser. */
  public?: boolean | undefined;
}

/** The part of a checked model that goes into the generated file. It is fit only for emitting. */
export async function narrow(whole: Model, options: NarrowOptions): Promise<Model> {
  let model = options.only === undefined ? whole : onlyEnvironment(whole, options.only);
  if (options.public) model = await publicPart(model);
  const used = ruleNames(model.root);
  const rules = Object.entries(model.draft.rules ?? {}).filter(([name]) => used.includes(name));
  return { ...model, draft: { ...model.draft, rules: Object.fromEntries(rules) } };
}
