import type { AppenderType } from '../config/schema.ts';
import { type AsyncConfig, asyncType } from './async.ts';
import { type CaptureConfig, captureType } from './capture.ts';
import { type ConsoleConfig, consoleType } from './console.ts';
import { FILE_APPENDER_TYPES, type FileAppenderConfig } from './file/index.ts';
import { NETWORK_APPENDER_TYPES, type NetworkAppenderConfig } from './network/index.ts';
import { type RoutingConfig, routingType } from './routing.ts';
import { type WriterConfig, writerType } from './writer.ts';

export type BuiltInAppenderConfig =
  | CaptureConfig
  | ConsoleConfig
  | WriterConfig
  | AsyncConfig
  | RoutingConfig
  | FileAppenderConfig
  | NetworkAppenderConfig;

export const APPENDER_TYPES: Record<string, AppenderType> = {
  capture: captureType,
  console: consoleType,
  writer: writerType,
  async: asyncType,
  routing: routingType,
  ...FILE_APPENDER_TYPES,
  ...NETWORK_APPENDER_TYPES,
};
