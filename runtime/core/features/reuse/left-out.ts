// What a load has left out, or may yet, since the deploy has not supplied it.
import { formatPath, type Path } from "../../data/path.js";

function keysOnTheWay(path: Path): string[] {
  return path.map((_, depth) => formatPath(path.slice(0, depth + 1).map(String)));
}

export class LeftOut {
  /** Each part with the value that it had, by its path. */
  private readonly parts = new Map<string, [path: Path, value: unknown]>();
  /** The paths of the parts, and of all that is above them. */
  private readonly above = new Set<string>();

  add(path: Path, value: unknown): void {
    const keys = keysOnTheWay(path);
    this.parts.set(keys.at(-1) as string, [path, value]);
    for (const key of keys) this.above.add(key);
  }

  all(): [path: Path, value: unknown][] {
    return [...this.parts.values()];
  }

  /** The outermost part that is at `path`, or holds it. */
  partAround(path: Path): [path: Path, value: unknown] | undefined {
    if (!this.parts.size) return undefined;
    return keysOnTheWay(path)
      .map((key) => this.parts.get(key))
      .find(Boolean);
  }

  /** Whether reading `path` meets a part: at it, above it or below it. */
  meets(path: Path): boolean {
    if (!this.parts.size) return false;
    return (
      !path.length || this.above.has(keysOnTheWay(path).at(-1) as string) || !!this.partAround(path)
    );
  }
}
