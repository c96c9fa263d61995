import { bunyanSource } from './bunyan.ts';
import { consolaSource } from './consola.ts';
import { debugSource } from './debug.ts';
import { loglevelSource } from './loglevel.ts';
import { logtapeSource } from './logtape/index.ts';
import { nestSource } from './nest/index.ts';
import { openTelemetrySource } from './opentelemetry.ts';
import type { Source } from './source.ts';
import { tslogSource } from './tslog/index.ts';

/** The sources beyond pino, winston, log4js, console and streams. */
export const OTHER_SOURCES = [
  bunyanSource,
  logtapeSource,
  consolaSource,
  nestSource,
  loglevelSource,
  tslogSource,
  debugSource,
  openTelemetrySource,
] as Source[];
