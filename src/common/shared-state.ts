/**
 * State that every loaded copy of the package shares: the ESM and the CommonJS build, and the
 * copies that a runner's `resetModules` makes. Mutable state never lives in a module variable.
 */
export function sharedState<State>(
  name: string,
  create: () => State,
  realm: object = globalThis,
): State {
  const holder = realm as Record<symbol, () => State>;
  const key = Symbol.for(`logwitness.${name}`);
  if (!(key in holder)) {
    const state = create();
    // Behind a function: when a file ends, Jest 30 disables the properties of objects on its global.
    // A file that failed to load has its patches undone only after that.
    Object.defineProperty(holder, key, { value: () => state });
  }
  return holder[key]?.() as State;
}
