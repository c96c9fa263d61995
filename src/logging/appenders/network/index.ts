import type { AppenderType, LayoutType } from '../../config/schema.ts';
import { httpAppender } from './http/appender.ts';
import * as schemas from './schemas.ts';
import { smtpAppender } from './smtp/appender.ts';
import { socketAppender } from './socket/appender.ts';
import { syslogAppender } from './syslog/appender.ts';
import { bsdLayout } from './syslog/bsd.ts';
import { framed } from './syslog/framing.ts';
import { rfc5424Layout } from './syslog/rfc5424.ts';

export type { NetworkAppenderConfig, NetworkLayoutConfig } from './types.ts';

export const NETWORK_APPENDER_TYPES: Record<string, AppenderType> = {
  http: { options: schemas.HTTP, create: httpAppender },
  smtp: { options: schemas.SMTP, create: smtpAppender },
  socket: { options: schemas.SOCKET, create: socketAppender },
  syslog: { options: schemas.SYSLOG, create: syslogAppender },
};

export const NETWORK_LAYOUT_TYPES: Record<string, LayoutType> = {
  syslog: {
    options: schemas.BSD_LAYOUT,
    create: (options) => framed(bsdLayout(options), options),
  },
  rfc5424: {
    options: schemas.RFC5424_LAYOUT,
    create: (options, setup) => framed(rfc5424Layout(options, setup), options),
  },
};
