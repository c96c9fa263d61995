import { EventEmitter } from 'node:events';
import fs from 'node:fs';

type Run = (operation: string, fd: number, args: unknown[]) => Promise<unknown>;

/** Each plain method of a FileHandle, with its operation on a descriptor. */
export const HANDLE_METHODS = {
  appendFile: 'appendFile',
  chmod: 'fchmod',
  chown: 'fchown',
  datasync: 'fdatasync',
  readFile: 'readFile',
  stat: 'fstat',
  sync: 'fsync',
  truncate: 'ftruncate',
  utimes: 'futimes',
  writeFile: 'writeFile',
};

/** Each method that moves bytes, with the keys of its result. */
export const HANDLE_TRANSFERS = {
  read: ['bytesRead', 'buffer'],
  readv: ['bytesRead', 'buffers'],
  write: ['bytesWritten', 'buffer'],
  writev: ['bytesWritten', 'buffers'],
} as const;

/** What `fs.promises.open` resolves with on a mount. */
export function fileHandleOf(fd: number, run: Run): object {
  let closing: Promise<unknown> | undefined;
  const close = async (): Promise<void> => {
    if (!closing) {
      closing = run('close', fd, []);
      handle.fd = -1;
      handle.emit('close');
    }
    await closing;
  };
  const streamOptions = (options?: object) => {
    const { read, write, writev } = fs;
    const closeHandle = (_: number, done: (error?: unknown) => void) => close().then(done, done);
    return { ...options, fd: handle.fd, fs: { read, write, writev, close: closeHandle } };
  };
  const createReadStream = (options?: object) => fs.createReadStream('', streamOptions(options));

  const handle: EventEmitter & { fd: number } = Object.assign(new EventEmitter(), {
    fd,
    close,
    [Symbol.asyncDispose ?? Symbol.for('Symbol.asyncDispose')]: close,
    createReadStream,
    createWriteStream: (options?: object) => fs.createWriteStream('', streamOptions(options)),
    readLines(options?: object) {
      const { createInterface } = require('node:readline') as typeof import('node:readline');
      return createInterface({ input: createReadStream(options), crlfDelay: Infinity });
    },
  });
  const use = async (operation: string, args: unknown[]): Promise<unknown> => {
    if (!closing) return run(operation, fd, args);
    throw Object.assign(new Error('file closed'), { code: 'EBADF', syscall: operation });
  };
  for (const [method, operation] of Object.entries(HANDLE_METHODS)) {
    Reflect.set(handle, method, (...args: unknown[]) => use(operation, args));
  }
  for (const [method, [countKey, dataKey]] of Object.entries(HANDLE_TRANSFERS)) {
    Reflect.set(handle, method, async (...args: unknown[]) => {
      const [amount, data] = (await use(method, args)) as unknown[];
      return { [countKey]: amount, [dataKey]: data };
    });
  }
  return handle;
}
