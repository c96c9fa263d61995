import { randomUUID } from 'node:crypto';
import http, { type IncomingMessage, type ServerResponse } from 'node:http';
import { URL, type URLSearchParams } from 'node:url';
import type { Recorder } from '../../recording/recorder.ts';
import { HOST } from '../inbox.ts';
import { listenTcp } from '../listen.ts';
import { messageOf } from '../problems.ts';
import type { Mail } from '../smtp/mail.ts';
import { itemOf, type MailHogItem, type Stamp } from './item.ts';

export const MAX_PAGE = 250;
const DEFAULT_PAGE = 50;

const SEARCHED = new Map<string | null, (mail: Mail) => (string | undefined)[]>([
  ['from', ({ envelope, headers }) => [envelope.from, headers.from]],
  ['to', ({ envelope, headers }) => [...envelope.to, headers.to]],
  ['containing', ({ raw, subject, text, html }) => [raw, subject, text, html]],
]);

type Reply = [status: number, body?: string, type?: string];

/** MailHog's HTTP API over a recording. Deleting a message deletes it from the recording. */
export class MailHogApi {
  readonly #mails: Recorder<Mail>;
  readonly #stamps = new WeakMap<Mail, Stamp>();
  #stop: (() => Promise<void>) | undefined;

  constructor(mails: Recorder<Mail>) {
    this.#mails = mails;
  }

  stamp(mail: Mail, helo: string): void {
    const id = `${randomUUID()}@mailhog.example`;
    this.#stamps.set(mail, { id, created: new Date().toISOString(), helo });
  }

  /** Resolves with its URL. */
  async listen(): Promise<string> {
    const server = http.createServer((request, response) => this.#serve(request, response));
    const { port, stop } = await listenTcp((socket) => server.emit('connection', socket))(0);
    this.#stop = stop;
    return `http://${HOST}:${port}`;
  }

  async close(): Promise<void> {
    await this.#stop?.();
  }

  #serve({ method, url = '' }: IncomingMessage, response: ServerResponse): void {
    let reply: Reply;
    try {
      reply = this.#route(method, new URL(url, `http://${HOST}`));
    } catch (error) {
      reply = [500, messageOf(error), 'text/plain'];
    }
    const [status, body, type = 'application/json'] = reply;
    response.writeHead(status, { 'content-type': type }).end(body);
  }

  #route(method: string | undefined, { pathname, searchParams }: URL): Reply {
    const [, id, download] = /^\/api\/v1\/messages\/([^/]+)(\/download)?$/.exec(pathname) ?? [];
    const route = `${method} ${id ? `/api/v1/messages/{id}${download ?? ''}` : pathname}`;
    if (route === 'DELETE /api/v1/messages') {
      this.#mails.replace([]);
      return [200];
    }
    const mails = this.#mails.items().toReversed();
    const mail = id && mails.find((one) => this.#stamps.get(one)?.id === decodeURIComponent(id));

    switch (route) {
      case 'GET /api/v2/messages':
        return this.#page(mails, searchParams);
      case 'GET /api/v2/search': {
        const textsOf = SEARCHED.get(searchParams.get('kind'));
        const query = searchParams.get('query')?.toLowerCase();
        if (!textsOf || !query) return [400];
        const has = (text?: string) => text?.toLowerCase().includes(query);
        const found = mails.filter((one) => textsOf(one).some(has));
        return this.#page(found, searchParams);
      }
      case 'GET /api/v1/messages':
        return [200, JSON.stringify(mails.map((one) => this.#item(one)))];
      case 'GET /api/v1/messages/{id}':
        return [200, JSON.stringify(mail ? this.#item(mail) : null)];
      case 'GET /api/v1/messages/{id}/download':
        return mail ? [200, mail.raw, 'message/rfc822'] : [404];
      case 'DELETE /api/v1/messages/{id}':
        this.#mails.replace(mails.filter((one) => one !== mail).reverse());
        return [mail ? 200 : 404];
      default:
        return [404];
    }
  }

  #page(mails: Mail[], parameters: URLSearchParams): Reply {
    const numberOf = (name: string) => Math.max(Number.parseInt(parameters.get(name) ?? '', 10), 0);
    const start = numberOf('start') || 0;
    const limit = Math.min(numberOf('limit') || DEFAULT_PAGE, MAX_PAGE);
    const items = mails.slice(start, start + limit).map((mail) => this.#item(mail));
    return [200, JSON.stringify({ total: mails.length, count: items.length, start, items })];
  }

  #item(mail: Mail): MailHogItem {
    return itemOf(mail, this.#stamps.get(mail) as Stamp);
  }
}
