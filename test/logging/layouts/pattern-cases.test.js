import { afterAll, beforeAll, expect, test, vi } from 'vitest';
import { patternLayout } from '../../../src/logging/layouts/index.ts';
import { casesOf, eventWith } from './support.js';

beforeAll(() => vi.stubEnv('TZ', 'UTC'));
afterAll(() => vi.unstubAllEnvs());

test.each(casesOf('pattern'))('$id: $pattern prints what Log4j printed', (recorded) => {
  const { time, context = {}, ...rest } = recorded.event;
  const event = eventWith({ ...rest, time: Date.parse(time), fields: context });
  expect(patternLayout(recorded.pattern, { colors: true }).format(event)).toBe(recorded.expected);
});
