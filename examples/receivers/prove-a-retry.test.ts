// Prove that an exporter tries again when the collector is down, and delivers once.
import { OTLPLogExporter } from '@opentelemetry/exporter-logs-otlp-proto';
import { LoggerProvider, SimpleLogRecordProcessor } from '@opentelemetry/sdk-logs';
import { startHttpReceiver } from 'logwitness/receivers';
import { expect, test } from 'vitest';

test('an event outlasts two refusals', async () => {
  const http = await startHttpReceiver();
  const busy = { status: 503, headers: { 'retry-after': '0' } };
  http.replyWith(busy, busy);
  const exporter = new OTLPLogExporter({ url: `${http.url}/v1/logs` });
  const provider = new LoggerProvider({ processors: [new SimpleLogRecordProcessor({ exporter })] });

  provider.getLogger('checkout').emit({ severityText: 'ERROR', body: 'payment failed' });

  await http.logs.waitFor('payment failed');
  await provider.shutdown();
  expect(http).toHaveReceivedExactly([{ status: 503 }, { status: 503 }, { status: 200 }]);
  expect(http.logs).toHaveLoggedExactly([{ level: 'error', message: 'payment failed' }]);
});
