import fs from 'node:fs';
import { dirname, join } from 'node:path';

// Copies go through `fs` itself, so that each side can be on the mount or on the real disk.

export function copyFile(from: string, to: string, mode?: unknown): void {
  const isExclusive = (Number(mode) & fs.constants.COPYFILE_EXCL) !== 0;
  const options = { flag: isExclusive ? 'wx' : 'w', mode: fs.statSync(from).mode & 0o777 };
  fs.writeFileSync(to, fs.readFileSync(from), options);
}

export function copy(from: string, to: string, options: fs.CopySyncOptions): void {
  if (options.filter && !options.filter(from, to)) return;
  const stats = fs.statSync(from);
  if (stats.isDirectory() && options.recursive) {
    const children = fs.readdirSync(from);
    fs.mkdirSync(to, { recursive: true });
    for (const child of children) copy(join(from, child), join(to, child), options);
    return;
  }
  const keepsExisting = options.force === false;
  if (keepsExisting && !options.errorOnExist && fs.existsSync(to)) return;
  fs.mkdirSync(dirname(to), { recursive: true });
  copyFile(from, to, keepsExisting ? fs.constants.COPYFILE_EXCL : 0);
  if (options.preserveTimestamps) fs.utimesSync(to, stats.atime, stats.mtime);
}
