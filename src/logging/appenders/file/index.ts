import type { AppenderType } from '../../config/schema.ts';

export type FileAppenderConfig = never;

export const FILE_APPENDER_TYPES: Record<string, AppenderType> = {};
