/**
 * State that every loaded copy of the package shares: the ESM and the CommonJS build, and the
 * copies that a runner's `resetModules` makes. Mutable state never lives in a module variable.
 */
export function sharedState<State>(
  name: string,
  create: () => State,
  realm: object = globalThis,
): State {
  const holder = realm as Record<symbol, State | undefined>;
  const key = Symbol.for(`logwitness.${name}`);
  if (!(key in holder)) Object.defineProperty(holder, key, { value: create() });
  return holder[key] as State;
}
