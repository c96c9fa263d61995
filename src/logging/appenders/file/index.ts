import type { AppenderType } from '../../config/schema.ts';
import type { FileConfig, RollingFileConfig } from './config.ts';

export type FileAppenderConfig = FileConfig | RollingFileConfig;

export const FILE_APPENDER_TYPES: Record<string, AppenderType> = {};
