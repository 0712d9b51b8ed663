import { childrenOf, type Key, mapChildren, type Node } from '#core';

/** A recursive function that keeps its calls on the heap: a chain of references can be longer than the call stack. */
export type Steps<T> = Generator<Steps<unknown>, T, unknown>;

/** `yield* call(f())` is the recursive call `f()`. */
export function* call<T>(steps: Steps<T>): Steps<T> {
  return (yield steps) as T;
}

export function runSteps<T>(first: Steps<T>): T {
  const stack: Steps<unknown>[] = [first];
  let [outcome, hasFailed]: [unknown, boolean] = [undefined, false];
  for (let top = stack.at(-1); top; top = stack.at(-1)) {
    try {
      const step: IteratorResult<Steps<unknown>, unknown> = hasFailed ? top.throw(outcome) : top.next(outcome);
      [outcome, hasFailed] = [step.value, false];
      if (step.done) stack.pop();
      else stack.push(step.value);
    } catch (error) {
      [outcome, hasFailed] = [error, true];
      stack.pop();
    }
  }
  if (hasFailed) throw outcome;
  return outcome as T;
}

/** `mapChildren` in steps. */
export function* stepChildren(node: Node, change: (child: Node, key: Key) => Steps<Node | undefined>): Steps<Node> {
  const changed = new Map<Key, Node | undefined>();
  for (const [key, child] of childrenOf(node)) changed.set(key, yield* call(change(child, key)));
  return mapChildren(node, (_, key) => changed.get(key));
}
