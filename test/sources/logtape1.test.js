import * as logtape from 'logtape1';
import { testLogTape } from './support/logtape.js';

testLogTape(logtape, { hasGuard: false });
