import { createRequire } from 'node:module';
import { runInThisContext } from 'node:vm';

interface Libraries {
  'postal-mime': typeof import('postal-mime');
  'smtp-server': typeof import('smtp-server');
  'smtp-server/lib/smtp-connection.js': typeof import('smtp-server/lib/smtp-connection.js');
}

/** Node's own global object. In Jest, tests have another. */
export const nodeGlobal: typeof globalThis = runInThisContext('globalThis');

/**
 * Loads a library outside a runner's sandbox. Inside, its timers may be fake, and under jsdom it
 * has no `setImmediate` or `TextEncoder`. Node before 20.16 has no way out.
 */
export function library<Name extends keyof Libraries>(name: Name): Libraries[Name] {
  const loader = nodeGlobal.process.getBuiltinModule?.('node:module') ?? { createRequire };
  return loader.createRequire(import.meta.url)(name);
}
