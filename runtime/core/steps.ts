// Code that may have to wait is written once, as a generator function, and run in one of these
// ways.
import { configError } from "./issue.js";

/** Work written once for `load` and `loadAsync`: it yields whatever may be a promise. */
export type Steps<T> = Generator<unknown, T, unknown>;

/** `yield* wait(value)` is the `await` of such code. */
export function* wait<T>(value: T | PromiseLike<T>): Steps<T> {
  return (yield value) as T;
}

export function isPromise(value: unknown): value is PromiseLike<unknown> {
  return typeof (value as Partial<PromiseLike<unknown>> | undefined)?.then === "function";
}

/** Begins `work` at once, so that several can run together, and gives its outcome when asked. */
export function begin<T>(work: () => T | PromiseLike<T>): () => Steps<T> {
  try {
    const result = work();
    // Its failure is reported when it is awaited; until then it must not count as unhandled.
    if (isPromise(result)) result.then(undefined, () => undefined);
    return () => wait(result);
  } catch (thrown) {
    return () => {
      throw thrown;
    };
  }
}

/** Runs without waiting. A promise becomes an error at the step that gave it. */
export function runSync<T>(steps: Steps<T>): T {
  let step = steps.next();
  while (!step.done) {
    if (isPromise(step.value)) {
      step.value.then(undefined, () => undefined);
      const hint = "Use loadAsync(); with() and as() cannot wait.";
      step = steps.throw(configError("usage", "It is asynchronous.", { hint }));
    } else step = steps.next(step.value);
  }
  return step.value;
}

export async function runAsync<T>(steps: Steps<T>): Promise<T> {
  let step = steps.next();
  while (!step.done) {
    step = await Promise.resolve(step.value).then(
      (value) => steps.next(value),
      (thrown: unknown) => steps.throw(thrown),
    );
  }
  return step.value;
}

/** Computes a value at its first use, and keeps it. */
export function once<T>(compute: () => T): () => T {
  let result: T | undefined;
  return () => (result ??= compute());
}

/** Gives a promise only if a step does, so that a source suits `load` whenever it can. */
export function runEagerly<T>(steps: Steps<T>, first = steps.next()): T | Promise<T> {
  let step = first;
  while (!step.done) {
    if (isPromise(step.value)) {
      return Promise.resolve(step.value).then(
        (value) => runEagerly(steps, steps.next(value)),
        (thrown: unknown) => runEagerly(steps, steps.throw(thrown)),
      );
    }
    step = steps.next(step.value);
  }
  return step.value;
}
