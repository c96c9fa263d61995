import { type PatternLayoutOptions, patternLayout } from '../layouts/index.ts';
import type { LayoutType, Schema, Setup } from './schema.ts';

type Configured<Options> = Omit<Options, 'substitute'>;

export type BuiltInLayoutConfig = { type: 'pattern'; pattern?: string } & Configured<PatternLayoutOptions>;

const PATTERN_OPTIONS: Schema = {
  header: { kind: 'template' },
  footer: { kind: 'template' },
  colors: { kind: 'flag' },
  alwaysWriteExceptions: { kind: 'flag' },
  converters: { kind: 'record', of: { kind: 'function' } },
  replace: {
    kind: 'object',
    options: {
      regex: { kind: 'regex', required: true },
      replacement: { kind: 'text', required: true },
    },
  },
};

function withSetup<Options extends PatternLayoutOptions>(options: Options, setup: Setup): Options {
  const converters = { ...setup.converters, ...options.converters };
  return { ...options, converters, substitute: setup.substitute };
}

export const LAYOUT_TYPES: Record<string, LayoutType> = {
  pattern: {
    options: { pattern: { kind: 'template' }, ...PATTERN_OPTIONS },
    create: ({ pattern, ...options }: { pattern?: string }, setup) =>
      patternLayout(pattern, withSetup(options, setup)),
  },
};
