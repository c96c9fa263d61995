import type { Slot } from './slot.ts';

/** Starts them all, or none. Returns a promise only if that takes time. */
export function holdAll(slots: readonly Slot[]): Promise<void> | undefined {
  const held: Slot[] = [];
  const starting: Promise<void>[] = [];
  const undo = () => releaseAll(held).catch(() => {});
  try {
    for (const slot of slots) {
      const started = slot.hold();
      held.push(slot);
      if (started) starting.push(started);
    }
  } catch (error) {
    void Promise.allSettled(starting);
    void undo();
    throw error;
  }
  if (starting.length === 0) return undefined;
  return finishAll(starting).catch(async (error) => {
    await undo();
    throw error;
  });
}

export function flushAll(slots: readonly Slot[]): Promise<void> {
  return finishAll(slots.map((slot) => slot.flush()));
}

export function releaseAll(slots: readonly Slot[]): Promise<void> {
  return finishAll(slots.map((slot) => slot.release()));
}

/** Waits for them all, and only then rejects with the first failure. */
export async function finishAll(tasks: Iterable<unknown>): Promise<void> {
  for (const result of await Promise.allSettled(tasks)) {
    if (result.status === 'rejected') throw result.reason;
  }
}
