import type { Appender } from '../appender.ts';
import type { BuiltInAppenderConfig } from '../appenders/index.ts';
import type { NetworkLayoutConfig } from '../appenders/network/index.ts';
import type { Filter } from '../filters/filter.ts';
import type { BuiltInFilterConfig } from '../filters/types.ts';
import type { Layout } from '../layout.ts';
import type { Converter } from '../layouts/index.ts';
import type { Lookup } from '../lookups.ts';
import type { Threshold } from '../thresholds.ts';
import type { BuiltInLayoutConfig } from './layout-types.ts';

/** Text with a lookup in it, which can stand for a level: '${env:LOG_LEVEL:-info}'. */
export type LookupText = `${string}\${${string}}${string}`;

/** A whole configuration. It is checked before anything starts. */
export interface LoggingConfig {
  name?: string;
  /** The least level that the status channel prints. Default 'warn'. */
  status?: Threshold;
  /** Text that `${name}` stands for, anywhere in the configuration. */
  properties?: Record<string, string>;
  /** Your own `${name:key}` lookups. */
  lookups?: Record<string, Lookup>;
  /** Your own `%name` converters, for every pattern in the configuration. */
  converters?: Record<string, Converter>;
  /** Judges each call before its logger's level does. Only here does 'accept' overrule a level. */
  filter?: FilterConfig;
  appenders?: Record<string, AppenderConfig>;
  /** Without one, errors go to the console. Its level defaults to 'error'. */
  root?: LoggerConfig;
  /** By dotted name. A level alone stands for `{ level }`. */
  loggers?: Record<string, LoggerConfig | Threshold | LookupText>;
}

export interface LoggerConfig {
  /** Default: that of the nearest ancestor that has one. */
  level?: Threshold | LookupText;
  appenders?: readonly AppenderRef[];
  /** Also judges the events that come up from its descendants. */
  filter?: FilterConfig;
  /** False keeps its events from its ancestors' appenders. Default true. */
  additivity?: boolean;
}

/** An appender's name, alone or with a level and filter for this use of it. */
export type AppenderRef =
  string | { ref: string; level?: Threshold | LookupText; filter?: FilterConfig };

/** What every appender takes. */
export interface CommonAppenderOptions {
  filter?: FilterConfig;
  /** False also throws its failures at the log call, or at `flush()`. Default true. */
  ignoreExceptions?: boolean;
}

/** Add the options of your registered types here, by name, with `declare module`. */
// biome-ignore lint/suspicious/noEmptyInterface: users extend it
export interface CustomAppenders {}
// biome-ignore lint/suspicious/noEmptyInterface: users extend it
export interface CustomLayouts {}
// biome-ignore lint/suspicious/noEmptyInterface: users extend it
export interface CustomFilters {}

type Custom<Types> = { [Name in keyof Types]: { type: Name } & Types[Name] }[keyof Types];

export type AppenderConfig =
  Appender | ((BuiltInAppenderConfig | Custom<CustomAppenders>) & CommonAppenderOptions);

/** A string is a pattern. */
export type LayoutConfig =
  | string
  | Layout
  | Layout['format']
  | BuiltInLayoutConfig
  | NetworkLayoutConfig
  | Custom<CustomLayouts>;

/** In a list, the first verdict that is not 'neutral' wins. */
export type FilterConfig =
  Filter | BuiltInFilterConfig | Custom<CustomFilters> | readonly FilterConfig[];
