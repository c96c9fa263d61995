import { some } from '../src/recording/assertions.ts';
import { optionalQuery, recordingMatchers } from './support/recording-matcher.ts';

export const [toHaveLogged, toHaveReceived] = recordingMatchers('', 'query', (kind, args) =>
  some(optionalQuery(kind, args)),
);
