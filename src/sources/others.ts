import type { Source } from './source.ts';

/** The sources beyond pino, winston, log4js, console and streams. */
export const OTHER_SOURCES: Source[] = [];
