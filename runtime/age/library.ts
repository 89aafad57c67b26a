import { unloadedEsmPeer } from "../missing-peer.js";

// What the `age()` source shares with the command `confold encrypt`.

/** Loads the optional peer, so that only an app with encrypted values needs to install it. */
export async function importAge(): Promise<typeof import("age-encryption")> {
  try {
    return await import("age-encryption");
  } catch (thrown) {
    throw unloadedEsmPeer("age-encryption", "An encrypted value", thrown);
  }
}

/** The keys in a file of identities or recipients, which has one on each line, and `#` comments. */
export function keyLines(text: string): { key: string; line: number }[] {
  return text
    .split("\n")
    .map((line, index) => ({ key: line.trim(), line: index + 1 }))
    .filter(({ key }) => key && !key.startsWith("#"));
}
