// Mask secrets in JSON and XML text by regex groups, and in fields by path.
import { useConfig } from 'logwitness';
import { getLogger, logging, type WriterAppender } from 'logwitness/logging';
import { expect, test } from 'vitest';

test('what is written holds no password, number or token', () => {
  useConfig(logging, {
    appenders: {
      out: {
        type: 'writer',
        layout: {
          type: 'masking',
          layout: '%m%notEmpty{ %X{user}}%n',
          patterns: [/"password":\s*"(.*?)"/, /<ssn>(.*?)<\/ssn>/],
          fields: ['user.token'],
        },
      },
    },
    root: { level: 'info', appenders: ['out'] },
  });

  const log = getLogger('api');
  log.info('received {"name": "ann", "password": "hunter2"}');
  log.info('sent <person><ssn>078-05-1120</ssn></person>');
  log.info('signed in', { user: { id: 7, token: 'tok_4f9a' } });

  expect(logging.getAppender<WriterAppender>('out').text.split('\n')).toEqual([
    'received {"name": "ann", "password": "****"}',
    'sent <person><ssn>****</ssn></person>',
    "signed in { id: 7, token: '****' }",
    '',
  ]);
});
