require('./senders.cjs')(globalThis, jest, require('logwitness/receivers'));
