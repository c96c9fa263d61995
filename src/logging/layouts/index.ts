export type { Substitute } from './event-parts.ts';
export type { Converter } from './pattern/compile.ts';
export { type PatternLayoutOptions, patternLayout } from './pattern-layout.ts';
