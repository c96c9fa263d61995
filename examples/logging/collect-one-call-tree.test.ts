// Collect one call tree's logs as text, and nothing from outside it.
import { withConfig } from 'logwitness';
import { getLogger, type LoggingConfig, logging, type WriterAppender } from 'logwitness/logging';
import { expect, test } from 'vitest';

const log = getLogger('import');

async function importFile(name: string): Promise<void> {
  log.debug(`reading ${name}`);
  await Promise.resolve();
  log.info(`stored ${name}`);
}

const asText: LoggingConfig = {
  appenders: { text: { type: 'writer', layout: '%p %m%n' } },
  root: { level: 'debug', appenders: ['text'] },
};

function logOf(job: () => Promise<void>): Promise<string> {
  return withConfig(logging, asText, async () => {
    await job();
    return logging.getAppender<WriterAppender>('text').text;
  });
}

test('jobs that run together each get their own text', async () => {
  const [first, second] = await Promise.all([
    logOf(() => importFile('a.csv')),
    logOf(() => importFile('b.csv')),
    importFile('unwatched.csv'),
  ]);

  expect(first).toBe('DEBUG reading a.csv\nINFO stored a.csv\n');
  expect(second).toBe('DEBUG reading b.csv\nINFO stored b.csv\n');
});
