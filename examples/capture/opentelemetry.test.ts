// Assert on OpenTelemetry log records with no provider or exporter set up.
import { logs as logsApi, SeverityNumber } from '@opentelemetry/api-logs';
import { captureLogs } from 'logwitness';
import { expect, test } from 'vitest';

const logger = logsApi.getLogger('checkout');

test('a failed payment is recorded with its exception', () => {
  const logs = captureLogs(logger);

  logger.emit({
    severityNumber: SeverityNumber.ERROR,
    body: 'payment failed',
    attributes: { 'order.id': 17 },
    exception: new RangeError('limit exceeded'),
  });

  expect(logs).toHaveLogged({ level: 'error', fields: { 'order.id': 17 }, error: RangeError });
});
