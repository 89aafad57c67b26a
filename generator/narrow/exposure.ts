import type { Path } from "../../runtime/core/internal.js";
import { childKeys, hasTag, type Key } from "../keys/key.js";

/** Which keys a public file shows. */
export class Exposure {
  /** Keys that are public with all that they hold. */
  readonly whole = new Set<Key>();
  /** Tables that are shown only because a public key is in them. */
  readonly leading = new Set<Key>();
  private readonly root: Key;

  constructor(root: Key) {
    this.root = root;
    this.mark(root, false);
  }

  /** Whether a reader of `path` sees nothing private. */
  isPublic(path: Path): boolean {
    const key = this.reach(path);
    return !!key && this.hidesNothing(key);
  }

  /** Whether `path` is public, or leads to something that is. */
  isShown(path: Path): boolean {
    return !!this.reach(path);
  }

  /** The first public key on the path, or the table that it ends at. */
  private reach(path: Path): Key | undefined {
    let key: Key | undefined = this.root;
    for (const step of path) if (key && !this.whole.has(key)) key = key.fields?.get(String(step));
    return key && (this.whole.has(key) || this.leading.has(key)) ? key : undefined;
  }

  private hidesNothing(key: Key): boolean {
    return (
      this.whole.has(key) ||
      (this.leading.has(key) && childKeys(key).every((child) => this.hidesNothing(child)))
    );
  }

  private mark(key: Key, isInherited: boolean): boolean {
    const isPublic = isInherited || hasTag(key, "public");
    const holdsPublic = childKeys(key).filter((child) => this.mark(child, isPublic)).length > 0;
    if (isPublic) this.whole.add(key);
    else if (holdsPublic) this.leading.add(key);
    return isPublic || holdsPublic;
  }
}
