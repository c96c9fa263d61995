export { withContext, withThread } from './ambient.ts';
export type { Appender, Status } from './appender.ts';
export { type CaptureAppender, captureAppender } from './appenders/capture.ts';
export * from './appenders/file/public.ts';
export * from './appenders/network/public.ts';
export type { WriterAppender } from './appenders/writer.ts';
export { type ConfigBuilder, configBuilder } from './config/builder.ts';
export * from './config/files/public.ts';
export { mergeConfigs } from './config/merge.ts';
export type { ConfigError } from './config/mistakes.ts';
export {
  registerAppender,
  registerConverter,
  registerFilter,
  registerLayout,
  registerLookup,
} from './config/registry.ts';
export type {
  AppenderConfig,
  CustomAppenders,
  CustomFilters,
  CustomLayouts,
  FilterConfig,
  LayoutConfig,
  LoggerConfig,
  LoggingConfig,
} from './config/types.ts';
export { createLoggingContext, getLogger, type LoggingContext, logging } from './context.ts';
export type { Filter, Verdict } from './filters/filter.ts';
export type { CallSite, Layout, LoggingEvent } from './layout.ts';
export { type Converter, jsonLayout, maskingLayout, patternLayout } from './layouts/index.ts';
export type { Logger } from './logger.ts';
export type { Lookup } from './lookups.ts';
export type { LevelScheme } from './stage.ts';
export type { Threshold } from './thresholds.ts';
