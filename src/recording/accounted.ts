import { sharedState } from '../common/shared-state.ts';

const state = sharedState('accounted', () => ({ items: undefined as WeakSet<object> | undefined }));

/** Starts noting which items passing assertions were about. Until then that costs nothing. */
export function startAccounting(): void {
  state.items ??= new WeakSet();
}

/** Notes that a passing assertion or wait expected these very items. */
export function accountFor(items: Iterable<unknown>): void {
  if (state.items) for (const item of items) state.items.add(item as object);
}

export function isAccountedFor(item: object): boolean {
  return state.items?.has(item) ?? false;
}
