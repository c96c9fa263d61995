import * as receivers from 'logwitness/receivers';
import * as vitest from 'vitest';
import register from './senders.cjs';

register(vitest, vitest.vi, receivers);
