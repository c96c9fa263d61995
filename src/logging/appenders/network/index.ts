import type { AppenderType, LayoutType } from '../../config/schema.ts';
import * as schemas from './schemas.ts';

export type { NetworkAppenderConfig, NetworkLayoutConfig } from './types.ts';

function create(): never {
  throw new Error('This type is not available yet.');
}

export const NETWORK_APPENDER_TYPES: Record<string, AppenderType> = {
  http: { options: schemas.HTTP, create },
  smtp: { options: schemas.SMTP, create },
  socket: { options: schemas.SOCKET, create },
  syslog: { options: schemas.SYSLOG, create },
};

export const NETWORK_LAYOUT_TYPES: Record<string, LayoutType> = {
  syslog: { options: schemas.BSD_LAYOUT, create },
  rfc5424: { options: schemas.RFC5424_LAYOUT, create },
};
