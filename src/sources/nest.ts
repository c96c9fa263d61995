import { sharedState } from '../common/shared-state.ts';
import { readArguments } from '../event/arguments.ts';
import type { LogEvent, LoggedError } from '../event/event.ts';
import type { Level } from '../event/levels.ts';
import { isObject } from '../event/values.ts';
import { undoable } from '../scope/closing.ts';
import { wrapMethod } from '../scope/patches.ts';
import type { Undo } from '../scope/scope.ts';
import { esModulesOf } from './es-modules.ts';
import { isWanted, publish } from './hub.ts';
import { libraryModule } from './modules.ts';
import { EVERY_ORIGIN, ownerOf, type Source } from './source.ts';

// A Logger only forwards to a service, which `useLogger` and the testing module replace at will.
// So calls are taken on their way in, and at ConsoleLogger for those that start there.

interface Service {
  context?: string;
  isLevelEnabled?(name: string): boolean;
  redact?(value: unknown): unknown;
}

interface Logger {
  context?: string;
  localInstance?: Service;
  registerLocalInstanceRef(): Service;
}

interface LoggerClass {
  new (): Logger;
  prototype: Logger;
  staticInstanceRef?: Service;
  isBufferAttached?: boolean;
}

interface Origin {
  /** ConsoleLogger's prototype, which stands for a copy of Nest. */
  copy: object;
  caller?: object;
  service?: Service;
}

type Method = (this: never, ...args: unknown[]) => unknown;

const LEVELS: Record<string, Level> = {
  verbose: 'trace',
  debug: 'debug',
  log: 'info',
  warn: 'warn',
  error: 'error',
  fatal: 'fatal',
};
const FILE = 'services/logger.service.js';
const STACK = /^(?:([\w$.]+)(?: \[\w+\])?: ?)?([\s\S]*?)\n\s+at .+/;

const copies = ['@nestjs/common', 'nest'].map((name) => libraryModule(name, FILE));

const state = sharedState('nest', () => ({
  /** Set while a published call is handed on, so that it is not published again. */
  forwarding: undefined as { to: Service | undefined | 'any' } | undefined,
}));

export const nestSource: Source<object> = {
  name: 'nest',
  takes: "NestJS's Logger class, a Logger or a ConsoleLogger",
  accepts: (target) =>
    typeof target === 'function'
      ? 'overrideLogger' in target
      : isObject(target) && ('registerLocalInstanceRef' in target || isConsoleLogger(target)),
  watch(target) {
    if (typeof target === 'function') {
      const Logger = ownerOf(target, 'overrideLogger') as LoggerClass;
      const copy = copyOf(Logger);
      return { covers: (origin) => (origin as Origin).copy === copy, stop: tap(Logger) };
    }
    const front = ownerOf(target, 'registerLocalInstanceRef');
    return {
      covers: (origin) => [(origin as Origin).caller, (origin as Origin).service].includes(target),
      stop: front ? tap(front.constructor as LoggerClass) : tapConsoleLogger(baseOf(target)),
    };
  },
  watchAll: () => ({
    covers: EVERY_ORIGIN,
    stop: undoable((keep) => {
      for (const each of copies) keep(each.patchEach(({ exports }) => tapModule(exports)));
      for (const exports of esModulesOf('@nestjs/common', FILE, ['reflect-metadata']))
        keep(tapModule(exports));
    }),
  }),
};

function isConsoleLogger(service: object): boolean {
  return 'printMessages' in service && 'setLogLevels' in service;
}

function copyOf(Logger: LoggerClass): object {
  return baseOf(new Logger().registerLocalInstanceRef());
}

function baseOf(consoleLogger: object): object {
  return ownerOf(consoleLogger, 'getContextAndMessagesToPrint') as object;
}

function tapModule(exports: unknown): Undo {
  return tap((exports as { Logger: LoggerClass }).Logger);
}

function tap(Logger: LoggerClass): Undo {
  const copy = copyOf(Logger);
  // Asking for `localInstance` fixes its levels, which a buffered call would do only later.
  const serviceOf = (caller: Logger): Service | undefined =>
    Logger.isBufferAttached ? Logger.staticInstanceRef : caller.localInstance;
  return undoable((keep) => {
    keep(tapConsoleLogger(copy));
    keep(wrapLevels(Logger, () => ({ copy, service: Logger.staticInstanceRef })));
    keep(
      wrapLevels<Logger>(Logger.prototype, (caller) => ({
        copy,
        caller,
        service: serviceOf(caller),
      })),
    );
    keep(
      wrapMethod<Method>(
        Logger,
        'flush',
        (flush) => () => forward('any', () => flush.call(Logger as never)),
      ),
    );
    keep(
      wrapMethod<(name: string) => boolean>(
        Logger,
        'isLevelEnabled',
        (isEnabled) => (name) =>
          isEnabled.call(Logger, name) ||
          (!state.forwarding && name in LEVELS && isWanted('nest', { copy }, LEVELS[name])),
      ),
    );
  });
}

function tapConsoleLogger(copy: object): Undo {
  return wrapLevels<Service>(copy, (service) => ({ copy, service }));
}

function wrapLevels<Self>(holder: object, originOf: (self: Self) => Origin): Undo {
  return undoable((keep) => {
    for (const name of Object.keys(LEVELS).filter((name) => name in holder)) {
      keep(wrapMethod<Method>(holder, name, (method) => publishing(name, method, originOf)));
    }
  });
}

function publishing(name: string, method: Method, originOf: (self: never) => Origin): Method {
  return function (...args) {
    const to = state.forwarding?.to;
    if (!this || to === 'any') return method.apply(this, args);
    const origin = originOf(this);
    const handOn = (): void => forward(origin.service, () => method.apply(this, args));
    if (to === this) return handOn();

    const level = LEVELS[name];
    const configured = writes(origin.service, name);
    const call = { source: 'nest', origin, level, configured, isSpiedOn: 'mock' in method };
    publish(call, () => eventOf(name, args, origin), handOn);
    return configured ? undefined : handOn(); // The service does its own filtering.
  };
}

function forward(to: Service | undefined | 'any', run: () => unknown): void {
  const outer = state.forwarding;
  state.forwarding = { to };
  try {
    run();
  } finally {
    state.forwarding = outer;
  }
}

function writes(service: Service | undefined, name: string): boolean {
  if (!service || !(name in service)) return false;
  if (!isConsoleLogger(service)) return true;
  const isDropped = service.constructor.name === 'TestingLogger' && !/error|fatal/.test(name);
  return !isDropped && service.isLevelEnabled?.(name) !== false;
}

function eventOf(name: string, given: unknown[], { caller, service }: Origin): LogEvent {
  const args = [...given];
  let context = (caller as Logger | undefined)?.context;
  const last = args.at(-1);
  if (!context && args.length > 1 && typeof last === 'string' && !STACK.test(last)) {
    context = args.pop() as string;
  }
  while (args.length > 1 && args.at(-1) === undefined) args.pop();
  const stackAt = args.findIndex((arg, at) => at > 0 && typeof arg === 'string' && STACK.test(arg));
  const [stack] = stackAt > 0 ? args.splice(stackAt, 1) : [];

  const redacts = service && isConsoleLogger(service) && service.redact;
  const content = readArguments(
    args.map(resolved).map((arg) => (redacts ? redacts.call(service, arg) : arg)),
  );
  if (typeof stack === 'string') {
    if (content.error) content.error.stack = stack;
    else content.error = errorFromStack(stack);
  }
  if (typeof args[0] !== 'string' && typeof content.fields.message === 'string') {
    content.message = content.fields.message;
    delete content.fields.message;
  }
  const logger = context ?? (service && isConsoleLogger(service) ? service.context : '') ?? '';
  return {
    time: Date.now(),
    level: LEVELS[name],
    levelName: name,
    logger,
    ...content,
    source: 'nest',
  };
}

/** A message may be a class, for its name, or a function that makes the message. */
function resolved(arg: unknown, at: number): unknown {
  if (at > 0 || typeof arg !== 'function') return arg;
  return Function.prototype.toString.call(arg).startsWith('class ') ? arg.name : arg();
}

function errorFromStack(stack: string): LoggedError {
  const [, name = 'Error', message = ''] = STACK.exec(stack) ?? [];
  return { name, message, stack };
}
