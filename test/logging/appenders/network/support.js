import { readFileSync } from 'node:fs';
import { createServer } from 'node:net';
import { hostname } from 'node:os';
import { onTestFinished } from 'vitest';
import { contextWith, only } from '../../support/context.js';

/** A context whose one appender, 'out', has this configuration. */
export const sending = (appender, more) => contextWith(only(appender, more));

export const at = ({ host, port }) => ({ host, port });

export const mailTo = (smtp, more) => ({
  type: 'smtp',
  ...at(smtp),
  from: 'app@example.test',
  to: 'ops@example.test',
  subject: '%m',
  layout: '%m%n',
  ...more,
});

/** What the real Log4j sent, by the case's name, as this machine and process would send it. */
export function recorded(file, name) {
  const path = new URL(`../../../fixtures/${file}.jsonl`, import.meta.url);
  const cases = readFileSync(path, 'utf8').trim().split('\n').map(JSON.parse);
  const found = cases.find((one) => one.sender.startsWith('log4j2') && one.name === name);
  const text = found.text
    .replaceAll('app-host', hostname())
    .replaceAll(' 4242 ', ` ${process.pid} `);
  return { ...found, text };
}

/** A TCP server that keeps each connection's bytes and never says a word. */
export async function rawServer(onSocket = () => {}) {
  const sockets = [];
  const connections = [];
  const server = createServer((socket) => {
    const chunks = [];
    sockets.push(socket);
    socket.on('error', () => {}).on('data', (chunk) => chunks.push(chunk));
    connections.push(new Promise((done) => socket.on('close', () => done(Buffer.concat(chunks)))));
    onSocket(socket);
  });
  await new Promise((resolve) => server.listen(0, '127.0.0.1', resolve));
  onTestFinished(() => {
    for (const socket of sockets) socket.destroy();
    server.close();
  });
  const first = new Promise((resolve) => server.once('connection', resolve));
  return {
    host: '127.0.0.1',
    port: server.address().port,
    /** All bytes of the first connection, once it has closed. */
    bytes: () => first.then(() => connections[0]),
    connections,
  };
}
