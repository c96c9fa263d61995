import dgram from 'node:dgram';
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import http from 'node:http';
import https from 'node:https';
import net from 'node:net';
import tls from 'node:tls';
import nodemailer from 'nodemailer';

export function casesOf(name) {
  const text = readFileSync(new URL(`../fixtures/${name}.jsonl`, import.meta.url), 'utf8');
  return text.trim().split('\n').map(JSON.parse);
}

/** A connection to a receiver, over TLS if `options` are given. Resolves once it can be written to. */
export async function connect({ host, port }, options) {
  const socket = options ? tls.connect({ host, port, ...options }) : net.connect({ host, port });
  socket.on('error', () => {}).setNoDelay(true);
  socket.gone = new Promise((resolve) => socket.once('close', resolve));
  await once(socket, options ? 'secureConnect' : 'connect');
  return socket.resume();
}

/** Sends bytes on a connection of their own, and resolves with the answer once it has closed. */
export async function sendTcp(receiver, bytes, options) {
  const socket = await connect(receiver, options);
  let answer = '';
  socket.on('data', (chunk) => {
    answer += chunk;
  });
  await socket.end(bytes).gone;
  return answer;
}

export async function sendUdp({ host, port }, ...datagrams) {
  const socket = dgram.createSocket('udp4');
  for (const datagram of datagrams) {
    await new Promise((resolve) => socket.send(datagram, port, host, resolve));
  }
  socket.close();
}

/** Resolves with `{ status, headers, text }`. A body that is a list is sent in chunks. */
export function post({ url }, body, { path = '/', method = 'POST', ...options } = {}) {
  return new Promise((resolve, reject) => {
    const client = url.startsWith('https') ? https : http;
    const request = client.request(url + path, { method, agent: false, ...options }, (response) => {
      const { statusCode: status, headers } = response;
      response
        .toArray()
        .then((chunks) => resolve({ status, headers, text: chunks.join('') }), reject);
    });
    request.on('error', reject);
    if (Array.isArray(body)) for (const chunk of body) request.write(chunk);
    request.end(Array.isArray(body) ? undefined : body);
  });
}

export const ALERT = {
  from: 'app@example.test',
  to: 'ops@example.test',
  subject: 'alert',
  text: 'body',
};

export function sendMail({ host, port }, mail, options) {
  return nodemailer.createTransport({ host, port, ...options }).sendMail({ ...ALERT, ...mail });
}

export function reasonsOf(receiver) {
  return receiver.problems.map(({ reason }) => reason);
}
