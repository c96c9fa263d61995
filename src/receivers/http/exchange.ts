import type { IncomingMessage, ServerResponse } from 'node:http';
import type { Socket } from 'node:net';
import type { Inbox } from '../inbox.ts';
import { messageOf, TooLarge, Unreadable } from '../problems.ts';
import { decodeRequest } from './decode.ts';
import { parseForm } from './formats/form.ts';
import type { Shipment } from './formats/format.ts';
import type { HttpRequest } from './request.ts';

/** An answer in full, for a sender that reads `Retry-After` or the body. */
export interface HttpReply {
  status: number;
  headers?: Record<string, string>;
  /** An object is sent as JSON. */
  body?: string | object;
}

export type HttpInbox = Inbox<HttpRequest, HttpReply>;

/** Reads one request's body, records the request, and answers it. */
export function serveRequest(
  inbox: HttpInbox,
  message: IncomingMessage,
  response: ServerResponse,
): void {
  const { socket } = message;
  const chunks: Buffer[] = [];
  let size = 0;
  let isOver = false;

  /** Calls `then` with what came, unless this request has been dealt with. */
  function finish(then: (request: HttpRequest) => void): void {
    if (isOver) return;
    isOver = true;
    endWait();
    then(requestOf(message, Buffer.concat(chunks)));
  }
  const giveUp = (reason: string, status?: number): void =>
    finish((request) => refuse(inbox, request, response, reason, status));
  const refuseSize = (): void => giveUp(new TooLarge('The body', inbox.maxBytes).message, 413);

  const endWait = inbox.traffic.expect(socket, () => {
    giveUp('The body was half-sent: the sender fell silent.', 408);
    socket.end();
  });
  message.on('data', (chunk: Buffer) => {
    if (isOver) return;
    chunks.push(chunk);
    size += chunk.length;
    if (size > inbox.maxBytes) refuseSize();
  });
  message.on('end', () => finish((request) => answer(inbox, request, response, socket)));
  message.on('close', () => giveUp('The body was half-sent, or its chunks were malformed.'));
  if (Number(message.headers['content-length']) > inbox.maxBytes) refuseSize();
}

function requestOf({ method = '', url = '', headers }: IncomingMessage, raw: Buffer): HttpRequest {
  const mark = url.includes('?') ? url.indexOf('?') : url.length;
  return {
    method,
    path: url.slice(0, mark),
    query: parseForm(url.slice(mark + 1)),
    headers: { ...headers },
    text: raw.toString(),
    json: undefined,
    raw,
    status: undefined,
  };
}

function refuse(
  inbox: HttpInbox,
  request: HttpRequest,
  response: ServerResponse,
  reason: string,
  status: number | undefined,
): void {
  inbox.problems.add(`${request.method} ${request.path}: ${reason}`, request.text);
  inbox.items.add({ ...request, status });
  if (status) send(response, { status, body: reason });
}

function answer(
  inbox: HttpInbox,
  request: HttpRequest,
  response: ServerResponse,
  socket: Socket,
): void {
  let shipment: Shipment;
  try {
    shipment = decodeRequest(request, inbox.maxBytes);
  } catch (error) {
    const reason = `${error instanceof Unreadable ? '' : 'The body cannot be read: '}${messageOf(error)}`;
    refuse(inbox, request, response, reason, error instanceof TooLarge ? 413 : 400);
    return;
  }

  const { reply = { status: 200 }, delay, drop } = inbox.nextFault();
  const isAccepted = !drop && reply.status < 300;
  inbox.items.add({ ...request, status: drop ? undefined : reply.status });
  if (isAccepted) for (const event of shipment.events) inbox.events.add(event);

  const headers = { ...shipment.headers, ...reply.headers };
  const respond = (): void =>
    send(response, { body: isAccepted ? shipment.answer : '', ...reply, headers });
  if (drop) socket.destroy();
  else if (delay && !socket.destroyed) response.once('close', inbox.traffic.after(delay, respond));
  else respond();
}

function send(response: ServerResponse, { status, headers = {}, body = '' }: HttpReply): void {
  const isText = typeof body === 'string';
  response.statusCode = status;
  if (body !== '') response.setHeader('content-type', isText ? 'text/plain' : 'application/json');
  for (const [name, value] of Object.entries(headers)) response.setHeader(name, value);
  response.end(isText ? body : JSON.stringify(body));
}
