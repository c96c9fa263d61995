import { types } from 'node:util';
import { unknownName } from '../../../common/names.ts';
import { checkFlag, checkOptions, kindOf } from '../../../common/options.ts';
import { checkConfig } from '../build.ts';
import { mergeConfigs } from '../merge.ts';
import { type ConfigError, configError, type Mistake } from '../mistakes.ts';
import type { LoggingConfig } from '../types.ts';
import { decode } from './decode.ts';
import { type ConfigFormat, FORMATS, parseTree } from './formats/index.ts';
import { readConfigurations } from './mapping/configuration.ts';
import { failAt, MAX_BYTES, type Node, Source, TOO_LARGE } from './tree.ts';

export interface ReadConfigOptions {
  /**
   * For a part that `mergeConfigs` will complete. Its values and the appenders that it names are
   * then checked when the whole is configured, still with their lines.
   */
  partial?: boolean;
}

/** Reads a configuration in one of Log4j 2's formats. Throws a `ConfigError` with every mistake. */
export function parseConfig(
  text: string | Uint8Array,
  format: ConfigFormat,
  options?: ReadConfigOptions,
): LoggingConfig {
  if (typeof text !== 'string' && !types.isUint8Array(text)) {
    throw new TypeError(`parseConfig: the text must be a string or a Buffer, not ${kindOf(text)}.`);
  }
  if (!FORMATS.includes(format))
    throw new TypeError(`parseConfig: ${unknownName('format', format, FORMATS)}`);
  checkReadOptions('parseConfig', options);
  return configOf([treeOf(text, format)], options);
}

export function checkReadOptions(caller: string, options: ReadConfigOptions | undefined): void {
  checkOptions(caller, options, ['partial']);
  checkFlag(caller, 'partial', options?.partial);
}

export function treeOf(content: string | Uint8Array, format: ConfigFormat, file?: string): Node {
  if (Buffer.byteLength(content) > MAX_BYTES) failAt(file, TOO_LARGE);
  const text = typeof content === 'string' ? content : decode(content, format, file);
  return parseTree(new Source(text, file), format);
}

/** Merges the trees in order, and checks the whole. */
export function configOf(trees: Node[], options: ReadConfigOptions = {}): LoggingConfig {
  const { configs, mistakes } = readConfigurations(trees);
  const config = mergeConfigs(...configs);
  const all = options.partial ? mistakes : [...mistakes, ...mistakesIn(config)];
  if (all.length > 0) throw configError(config, inFileOrder(all));
  return config;
}

function mistakesIn(config: LoggingConfig): Mistake[] {
  try {
    checkConfig(config);
    return [];
  } catch (error) {
    const { mistakes } = error as Partial<ConfigError>;
    if (!mistakes) throw error;
    return mistakes;
  }
}

function inFileOrder(mistakes: Mistake[]): Mistake[] {
  const distinct = new Map(mistakes.map((one) => [`${one.place} ${one.path} ${one.message}`, one]));
  const compare = new Intl.Collator('en', { numeric: true }).compare;
  return [...distinct.values()].sort((a, b) => compare(a.place ?? '', b.place ?? ''));
}
