export type { FileAppender, RollingFileAppender } from './config.ts';
