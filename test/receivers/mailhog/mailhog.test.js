import { once } from 'node:events';
import { createServer } from 'node:http';
import { connectMailHog, startSmtpReceiver } from 'logwitness/receivers';
import mailhog from 'mailhog';
import { describe, expect, onTestFinished, test } from 'vitest';
import { failureOf } from '../../support/failure.js';
import { sendMail } from '../support.js';

async function startWith(...mails) {
  const smtp = await startSmtpReceiver({ mailhogApi: true });
  for (const mail of mails) await sendMail(smtp, mail);
  const { hostname: host, port } = new URL(smtp.mailhogUrl);
  return { smtp, client: mailhog({ host, port }) };
}

/** A server that answers with what `serve` returns: `[status, body]`. Resolves with its URL. */
async function stub(serve) {
  const server = createServer((request, response) => {
    const [status, body] = serve(request, new URL(request.url, 'http://stub').searchParams);
    response.writeHead(status).end(JSON.stringify(body));
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  onTestFinished(() => void server.close());
  return `http://127.0.0.1:${server.address().port}`;
}

const itemOf = (n) => ({
  ID: `id${n}`,
  Raw: { From: 'a@x', To: ['b@x'], Data: `Subject: mail ${n}\r\n\r\nbody` },
});

function pageOf(newestFirst, parameters) {
  const start = Number(parameters.get('start'));
  const items = newestFirst.slice(start, start + Math.min(parameters.get('limit'), 250));
  return [200, { total: newestFirst.length, count: items.length, start, items }];
}

describe("the mailhog client, against the receiver's API", () => {
  test('lists newest first, by page', async () => {
    const { client } = await startWith({ subject: 'a' }, { subject: 'b' }, { subject: 'c' });
    expect(await client.messages()).toMatchObject({
      total: 3,
      items: [
        { subject: 'c', text: 'body', to: 'ops@example.test' },
        { subject: 'b' },
        { subject: 'a' },
      ],
    });
    expect(await client.messages(1, 1)).toMatchObject({
      total: 3,
      count: 1,
      start: 1,
      items: [{ subject: 'b' }],
    });
  });

  test('reads the parts of a mail', async () => {
    const attachments = [{ filename: 'app.log', content: 'lines' }];
    const { client } = await startWith({ text: 'Größe', html: '<p>x</p>' }, { attachments });
    const [second, first] = (await client.messages()).items;
    expect([first.text, first.html]).toEqual(['Größe', '<p>x</p>']);
    expect(first.From).toEqual({
      Relays: null,
      Mailbox: 'app',
      Domain: 'example.test',
      Params: '',
    });
    expect(second.attachments).toMatchObject([{ name: 'app.log', Body: btoa('lines') }]);
  });

  test('searches, ignoring case', async () => {
    const { client } = await startWith(
      { subject: 'a', bcc: 'audit@example.test' },
      { subject: 'b', from: 'cron@example.test', text: 'Card declined' },
    );
    expect((await client.latestTo('OPS@example.test')).subject).toBe('b');
    expect((await client.latestTo('audit@')).subject).toBe('a');
    expect((await client.latestFrom('app@')).subject).toBe('a');
    expect(await client.search('card DECLINED')).toMatchObject({
      total: 1,
      items: [{ subject: 'b' }],
    });
    expect(await client.latestContaining('nowhere')).toBe(0);
  });

  test('deletes one mail or all, from the recording too', async () => {
    const { smtp, client } = await startWith({ subject: 'a' }, { subject: 'b' }, { subject: 'c' });
    const { items } = await client.messages();
    expect((await client.deleteMessage(items[1].ID)).statusCode).toBe(200);
    expect(smtp).toHaveReceivedExactly([{ subject: 'a' }, { subject: 'c' }]);
    await client.deleteAll();
    expect(smtp).not.toHaveReceived();
  });
});

test('the API has the version 1 routes, and refuses a wrong search', async () => {
  const { smtp } = await startWith({});
  const get = (path) => fetch(`${smtp.mailhogUrl}/api${path}`);
  const [item] = await (await get('/v1/messages')).json();
  expect(await (await get(`/v1/messages/${item.ID}`)).json()).toEqual(item);
  expect(await (await get(`/v1/messages/${item.ID}/download`)).text()).toBe(smtp.all[0].raw);
  expect(await (await get('/v1/messages/unknown')).json()).toBeNull();
  expect((await get('/v2/search?kind=subject&query=a')).status).toBe(400);
  expect((await get('/v2/search?kind=to')).status).toBe(400);
  await smtp.close();
  await expect(get('/v1/messages')).rejects.toThrow();
});

describe('connectMailHog', () => {
  test('gives the mails that the receiver has, fetched by waitFor and settle', async () => {
    const { smtp } = await startWith({ subject: 'Größe 日本語 🚨', bcc: 'audit@example.test' });
    const hog = await connectMailHog(smtp.mailhogUrl);
    expect(hog.all).toEqual([{ ...smtp.all[0], raw: smtp.all[0].raw.trimEnd() }]);

    await Promise.all([hog.waitFor('second'), sendMail(smtp, { subject: 'second' })]);
    await sendMail(smtp, { subject: 'third', text: 'hunter2' });
    expect(failureOf(() => expect(hog).toHaveReceived('third'))).toContain('matchers do not');
    await hog.settle();
    expect(hog).toHaveReceivedExactly([/^Größe/, 'second', 'third']);
    expect(hog).toLeak('hunter2');
  });

  test('clear hides what was fetched, and deletes nothing', async () => {
    const { smtp } = await startWith({ subject: 'old' });
    const hog = await connectMailHog(smtp.mailhogUrl);
    hog.clear();
    await sendMail(smtp, { subject: 'new' });
    await hog.settle();
    expect(hog).toHaveReceivedExactly(['new']);
    expect(smtp).toHaveReceivedTimes(2);
  });

  test('pages past the 250 that the API gives at most', async () => {
    const { smtp, client } = await startWith();
    await Promise.all(Array.from({ length: 260 }, (_, n) => sendMail(smtp, { subject: `${n}` })));
    expect([(await client.messages()).count, (await client.messages(0, 999)).count]).toEqual([
      50, 250,
    ]);
    const hog = await connectMailHog(`${smtp.mailhogUrl}/`);
    expect(hog).toHaveReceivedExactly(smtp.all.map(({ subject }) => ({ subject })));
  });

  test.for([
    ['arrives', (items) => items.unshift(itemOf('new'))],
    ['is deleted', (items) => items.shift()],
  ])('misses and doubles nothing when a mail %s between pages', async ([, change]) => {
    const items = Array.from({ length: 300 }, (_, n) => itemOf(n));
    let requests = 0;
    const url = await stub((_, parameters) => {
      if (++requests === 2) change(items);
      return pageOf(items, parameters);
    });
    const hog = await connectMailHog(url);
    await hog.settle();
    expect(hog.all.map(({ subject }) => `id${subject.slice(5)}`)).toEqual(
      items.map(({ ID }) => ID).reverse(),
    );
  });

  test('logs in, by option or by URL, and never shows the password', async () => {
    const url = await stub(({ headers }, parameters) =>
      headers.authorization === `Basic ${btoa('qa:p@ss')}`
        ? pageOf([itemOf(1)], parameters)
        : [401],
    );
    expect(await connectMailHog(url, { auth: { user: 'qa', pass: 'p@ss' } })).toHaveReceived();
    expect(await connectMailHog(url.replace('//', '//qa:p%40ss@'))).toHaveReceived();
    await expect(connectMailHog(url.replace('//', '//qa:wrong@'))).rejects.toThrow(
      `MailHog at ${url} refused the login.`,
    );
  });

  test('lists a message that it cannot decode, and keeps the others', async () => {
    const hog = await connectMailHog(
      await stub((_, parameters) => pageOf([{ ID: 'x' }, itemOf(1)], parameters)),
    );
    expect(hog).toHaveReceivedExactly(['mail 1']);
    expect(hog.problems).toMatchObject([{ reason: expect.stringContaining('Message x') }]);
  });

  test('says what is wrong with a URL', async () => {
    await expect(connectMailHog('mailhog')).rejects.toThrow('with http:// or https://');
    await expect(connectMailHog(await stub(() => [200, 'hello']))).rejects.toThrow(
      'no list of messages',
    );
    const { smtp } = await startWith();
    await smtp.close();
    await expect(connectMailHog(smtp.mailhogUrl)).rejects.toThrow('cannot be reached');
  });
});
