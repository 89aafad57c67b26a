import type { PathPattern } from "../../runtime/core/internal.js";
import { childKeys, hasTag, type Key } from "../keys/key.js";

/** Which keys a `--public` build shows. */
export class Visibility {
  /** The keys that are tagged `@public`, and all that are below them. */
  readonly publicKeys = new Set<Key>();
  /** The tables that are shown only because they hold a public key. Their other keys are not. */
  readonly parentTables = new Set<Key>();
  private readonly root: Key;

  constructor(root: Key) {
    this.root = root;
    this.mark(root, false);
  }

  /** Whether a reader of `path` sees nothing private. */
  isPublic(path: PathPattern): boolean {
    const key = this.shownKeyAt(path);
    return !!key && this.hidesNothing(key);
  }

  /** Whether `path` is public, or leads to something that is. */
  isShown(path: PathPattern): boolean {
    return !!this.shownKeyAt(path);
  }

  /**
   * The first public key on the path, or else the parent table at its end. Undefined if it is
   * private.
   */
  private shownKeyAt(path: PathPattern): Key | undefined {
    let key: Key | undefined = this.root;
    for (const step of path)
      if (key && !this.publicKeys.has(key)) key = key.fields?.get(String(step));
    return key && (this.publicKeys.has(key) || this.parentTables.has(key)) ? key : undefined;
  }

  /** Whether a key is public, or is a table whose keys all are. */
  private hidesNothing(key: Key): boolean {
    if (this.publicKeys.has(key)) return true;
    return this.parentTables.has(key) && childKeys(key).every((child) => this.hidesNothing(child));
  }

  /** Sorts a key and all below it into the two sets, and says whether it is shown. */
  private mark(key: Key, isInherited: boolean): boolean {
    const isPublic = isInherited || hasTag(key, "public");
    // `filter` and not `some`, since every child must be marked.
    const holdsPublic = childKeys(key).filter((child) => this.mark(child, isPublic)).length > 0;
    if (isPublic) this.publicKeys.add(key);
    else if (holdsPublic) this.parentTables.add(key);
    return isPublic || holdsPublic;
  }
}
