// The origins of values that stand in no layer at their own path: the keys of a copy, an item's
// defaults, and the items that have moved up in a list.
import { formatPath, valueAt, type Path } from "../../data/path.js";
import type { Place } from "../../issue.js";
import type { Load, Setter } from "../../load/state.js";

type InLayers = (path: Path) => Setter[];

/** Says where the value at `below`, a path from the noted key, came from. Undefined if a layer has it. */
type FindPlace = (below: Path, inLayers: InLayers) => Place | undefined;

export class DerivedOrigins {
  private readonly load: Load;
  private readonly places = new Map<string, FindPlace>();
  /** For each list that has lost items, the position that each of the others had. */
  private readonly positions = new Map<string, readonly number[]>();

  constructor(load: Load) {
    this.load = load;
    load.trace = (path, inLayers) => this.trace(path, inLayers);
  }

  /** The place is worked out only when someone asks, since that parses the embedded layers. */
  note(path: Path, find: FindPlace): void {
    this.places.set(formatPath(this.asInLayers(path)), find);
  }

  noteMoves(list: Path, earlierPositions: readonly number[]): void {
    this.positions.set(formatPath(this.asInLayers(list)), earlierPositions);
  }

  /** A path with the positions that its items had before any was left out. */
  private asInLayers(path: Path): Path {
    if (!this.positions.size) return path;
    const result: (string | number)[] = [];
    for (const step of path) result.push(this.positions.get(formatPath(result))?.[+step] ?? step);
    return result;
  }

  private trace(path: Path, inLayers: InLayers): Setter[] {
    const written = this.asInLayers(path);
    const setters = inLayers(written);
    const value = valueAt(this.load.values, path);
    // What a transform has changed is its own, wherever it was first.
    if (value === undefined || setters[0]?.[1].source === "transform") return setters;
    for (let depth = written.length; depth > 0; depth--) {
      const find = this.places.get(formatPath(written.slice(0, depth)));
      const place = find?.(written.slice(depth), (at) => inLayers(this.asInLayers(at)));
      if (place) return [[value, place], ...setters];
    }
    return setters;
  }
}
