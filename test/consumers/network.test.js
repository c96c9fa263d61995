import { fileURLToPath } from 'node:url';
import { startHttpReceiver, startSmtpReceiver, startSyslogReceiver } from 'logwitness/receivers';
import { afterAll, beforeAll, expect, inject, onTestFinished, test } from 'vitest';
import { createProject } from './support/project.js';

let project;

beforeAll(() => {
  const from = fileURLToPath(new URL('network', import.meta.url));
  project = createProject({ tarball: inject('tarball'), from });
});
afterAll(() => project.remove());

async function started(opening) {
  const receiver = await opening;
  onTestFinished(() => receiver.close());
  return receiver;
}

const at = ({ host, port }) => ({ host, port });
const runApp = (appenders) => project.node(['app.mjs', JSON.stringify(appenders)]);

test("network appenders flush under Jest's fake timers, and leave no handle", async () => {
  const { code, output } = await project.run('jest', ['--detectOpenHandles']);
  expect(output).toMatch(/Tests: +1 passed, 1 total/);
  expect(output).not.toContain('open handle');
  expect(code).toBe(0);
});

test('a program that never shuts down delivers its events, and then ends', async () => {
  const http = await started(startHttpReceiver());
  const smtp = await started(startSmtpReceiver());
  const tls = await started(startSyslogReceiver({ transport: 'tls' }));
  const udp = await started(startSyslogReceiver());

  const result = await runApp({
    http: { type: 'http', url: http.url, layout: '%m' },
    smtp: { type: 'smtp', ...at(smtp), to: 'ops@example.test' },
    tls: { type: 'syslog', ...at(tls), tls: { ca: tls.ca }, immediateFlush: false },
    udp: { type: 'syslog', ...at(udp), protocol: 'udp' },
  });

  expect(result).toMatchObject({ code: 0, output: 'loaded: nodemailer https tls dgram\n' });
  for (const server of [http, smtp, tls, udp]) expect(await server.waitFor()).toHaveLength(1);
});

test('a server that is down does not hold the program, which says what it lost', async () => {
  const tcp = await started(startSyslogReceiver({ transport: 'tcp' }));
  await tcp.stop();

  const { code, output } = await runApp({ tcp: { type: 'syslog', ...at(tcp) } });

  expect(output).toMatch(/ECONNREFUSED.*ended before all was sent.*it dropped 1 event/s);
  expect(output).toContain('loaded: \n');
  expect(code).toBe(0);
});
