// Write each event to a numbered file of its own, and leave no descriptor open.
import fs from 'node:fs';
import { useConfig } from 'logwitness';
import { mountLogDir } from 'logwitness/files';
import { getLogger, logging } from 'logwitness/logging';
import { expect, onTestFinished, test, vi } from 'vitest';

test('each file is closed inside its log call', () => {
  const dir = mountLogDir('logs');
  useConfig(logging, {
    appenders: {
      // A size of 0 rolls before each event, and `maxOpen: 0` closes the file after it.
      perEvent: {
        type: 'routing',
        by: 'logger',
        maxOpen: 0,
        default: { type: 'rollingFile', filePattern: 'logs/event-%03i.log', policies: { size: 0 } },
      },
    },
    root: { level: 'info', appenders: ['perEvent'] },
  });
  const [open, close] = [vi.spyOn(fs, 'openSync'), vi.spyOn(fs, 'closeSync')];
  onTestFinished(() => void vi.restoreAllMocks());

  for (const message of ['first', 'second', 'third']) getLogger().info(message);

  expect(open).toHaveBeenCalled();
  expect(close).toHaveBeenCalledTimes(open.mock.calls.length);
  expect(dir).toHaveLogFiles({
    'event-001.log': ['first'],
    'event-002.log': ['second'],
    'event-003.log': ['third'],
  });
});
