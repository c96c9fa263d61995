import type { AppenderType, LayoutType } from '../../config/schema.ts';

export type NetworkAppenderConfig = never;
export type NetworkLayoutConfig = never;

export const NETWORK_APPENDER_TYPES: Record<string, AppenderType> = {};
export const NETWORK_LAYOUT_TYPES: Record<string, LayoutType> = {};
