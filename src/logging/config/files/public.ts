export { configFileNames } from './discovery.ts';
export type { ConfigFormat } from './formats/index.ts';
export { loadConfig } from './load.ts';
export { parseConfig } from './parse.ts';
