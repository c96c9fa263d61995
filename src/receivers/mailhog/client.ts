import http from 'node:http';
import https from 'node:https';
import { parseRecord } from '../../event/line.ts';
import { messageOf } from '../problems.ts';
import { MAX_PAGE } from './api.ts';
import type { MailHogItem } from './item.ts';

interface Page {
  total: number;
  items: MailHogItem[];
}

const TIMEOUT = 4000;
const MAX_ATTEMPTS = 10;

/** Reads a MailHog server's messages. It changes nothing there. */
export class MailHogClient {
  /** Without the login, so that it can be shown. */
  readonly url: string;
  readonly #auth: string | undefined;
  #known: MailHogItem[] = [];

  constructor(url: URL, auth: string | undefined) {
    this.url = url.origin + url.pathname.replace(/(\/api)?\/*$/, '');
    this.#auth = auth;
  }

  /** All messages, oldest first. */
  async list(): Promise<MailHogItem[]> {
    for (let attempt = 0; attempt < MAX_ATTEMPTS; attempt++) {
      const newestFirst = await this.#readPages();
      if (!newestFirst) continue;
      this.#known = newestFirst;
      return newestFirst.toReversed();
    }
    throw new Error(`MailHog at ${this.url} kept losing messages while they were being listed.`);
  }

  /** Undefined if a deletion moved the pages meanwhile. An arrival only repeats a message. */
  async #readPages(): Promise<MailHogItem[] | undefined> {
    const found = new Map<string, MailHogItem>();
    for (let start = 0, total = 0; ; ) {
      const page = await this.#fetchPage(start);
      if (page.total < total) return undefined;
      const isAsBefore =
        page.total === this.#known.length && page.items[0]?.ID === this.#known[0]?.ID;
      if (start === 0 && isAsBefore) return this.#known;
      for (const item of page.items) found.set(item.ID, item);
      total = page.total;
      start += page.items.length;
      if (start >= total || page.items.length === 0) return [...found.values()];
    }
  }

  async #fetchPage(start: number): Promise<Page> {
    const url = `${this.url}/api/v2/messages?start=${start}&limit=${MAX_PAGE}`;
    const { status, text } = await this.#get(url).catch((cause) => {
      throw new Error(`MailHog at ${this.url} cannot be reached: ${messageOf(cause)}`, { cause });
    });
    if (status === 401) {
      throw new Error(`MailHog at ${this.url} refused the login. Check auth: { user, pass }.`);
    }
    const { total, items = [] } = parseRecord(text) ?? {};
    if (status === 200 && typeof total === 'number' && (items === null || Array.isArray(items))) {
      return { total, items: items ?? [] };
    }
    throw new Error(
      `${url} answered ${status}, with no list of messages. Give the URL of MailHog's web interface.`,
    );
  }

  // Not `fetch`, which tests often mock.
  #get(url: string): Promise<{ status: number | undefined; text: string }> {
    return new Promise((resolve, reject) => {
      const options = { auth: this.#auth, agent: false, timeout: TIMEOUT };
      const request = (url.startsWith('https:') ? https : http).get(url, options, (response) => {
        let text = '';
        response.setEncoding('utf8').on('data', (chunk) => {
          text += chunk;
        });
        response
          .on('end', () => resolve({ status: response.statusCode, text }))
          .on('error', reject);
      });
      request.on('timeout', () => request.destroy(new Error(`no answer in ${TIMEOUT} ms`)));
      request.on('error', reject);
    });
  }
}
