import { isPromise, runEagerly, wait } from "../../core/internal.js";
import type { Source, SourceContext, SourceResult, Steps, Variables } from "../../core/internal.js";
import { diskSource } from "../disk-source.js";
import { withoutAbsent } from "./absent.js";
import { OPTIONS, peersOf, type FilesOptions, type FilesSource } from "./options.js";
import { FilesRead, type Applied } from "./read.js";
import { selectByEntries } from "./select.js";

/** One `files()` in one load. */
interface Turn {
  /** The turn of the `files()` before it. */
  previous: Turn | undefined;
  /** While its read is waiting, a promise that resolves when the read ends, well or badly. */
  pending?: PromiseLike<unknown>;
  /** What it and the earlier ones have applied, if anything. */
  applied?: Applied | undefined;
}

/** The turns of each load, by its variables, which are a new object in every load. */
const turnsByLoad = new WeakMap<Variables, Map<FilesOptions, Turn>>();

/** The turn of a `files()`. A load starts its reads in order, so the first call settles its place. */
function turnOf(options: FilesOptions, { env }: SourceContext): Turn {
  const turns = turnsByLoad.get(env) ?? new Map<FilesOptions, Turn>();
  const turn = turns.get(options) ?? { previous: [...turns.values()].at(-1) };
  turnsByLoad.set(env, turns.set(options, turn));
  return turn;
}

/**
 * Reads the environment's chain from disk, then the entry, and then the private files, such as
 * `local.yaml`. A file that the disk lacks is taken from the generated code. With several `files()`,
 * the chain applies once, and each entry goes on top, in order.
 */
export function files(options: FilesOptions = {}): Source {
  // The copy tells this source from another that was given the same object.
  return filesSource({ ...options });
}

function filesSource(options: FilesOptions): Source {
  const onDisk = diskSource({ name: "files", kind: "chain" }, function* (disk, context) {
    const turn = turnOf(options, context);
    const peers = withoutAbsent(peersOf(options, context), disk, context);
    turn.applied = turn.previous?.applied;
    if (!peers.includes(options)) return [];
    const read = new FilesRead(options, peers, turn.previous?.applied, disk, context);
    const layers = yield* read.run();
    turn.applied = read.applied;
    return layers;
  });

  function* readInTurn(turn: Turn, context: SourceContext): Steps<SourceResult> {
    yield* wait(turn.previous?.pending);
    return yield* wait(onDisk.read(context));
  }

  const source: FilesSource = {
    ...onDisk,
    [OPTIONS]: options,
    selectEnvironment: (context) => runEagerly(selectByEntries(peersOf(options, context), context)),
    read(context) {
      const turn = turnOf(options, context);
      const result = runEagerly(readInTurn(turn, context));
      if (isPromise(result)) turn.pending = Promise.allSettled([result]);
      return result;
    },
  };
  return source;
}
