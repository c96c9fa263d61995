// Needs Chromium: on PATH, or named by CHROMIUM. With SCREENSHOT set, saves the picture for the docs.
import { existsSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { chromium } from 'playwright-core';
import { afterAll, beforeAll, beforeEach, expect, inject, test } from 'vitest';
import { createProject } from '../consumers/support/project.js';
import { runSuites } from '../consumers/support/suites.js';

const MARKUP = '</pre><img src=x onerror="window.ran=1"><script>window.ran=1</script>';
const WATCH = `watchAllTests({ failOn: 'error', secrets: ['4242-4242'], quiet: true, report: 'report' });`;

const SUITES = {
  alerts: `${WATCH}
    const pino = require('pino');
    test('a failed payment is mailed to operations', async () => {
      const smtp = await require('logwitness/receivers').startSmtpReceiver();
      pino({ name: 'alerts' }).info({ to: 'ops@example.test' }, 'sending alert');
      await require('nodemailer').createTransport({ host: smtp.host, port: smtp.port }).sendMail({
        from: 'app@example.test', to: 'ops@example.test', subject: 'Payment failed', text: 'Order 41 was declined.',
      });
    });
    test('refunds are written to the audit file', async () => {
      const dir = require('logwitness/files').mountLogDir('logs');
      pino({ name: 'audit' }, pino.destination('logs/audit.log')).info({ orderId: 17 }, 'refund granted');
      await dir.settle();
    });`,
  checkout: `${WATCH}
    const logger = require('pino')({ name: 'checkout' });
    test('a search term is logged as typed', () => logger.debug(${JSON.stringify(MARKUP)}));
    test('a declined card is logged with its order', () => {
      const logs = captureLogs(logger);
      logger.info({ orderId: 41 }, 'order received');
      logger.debug({ orderId: 41, gateway: 'primary' }, 'charging card');
      logger.warn({ orderId: 41, reason: 'expired' }, 'card declined');
      expect(logs).toHaveLogged({ level: 'warn', fields: { orderId: 42 } });
    });`,
};

let project;
let browser;
let page;
let requests;

function findChromium() {
  const names = ['chromium', 'chromium-browser', 'google-chrome'];
  const paths = process.env.PATH.split(delimiter).flatMap((dir) =>
    names.map((it) => join(dir, it)),
  );
  const found = process.env.CHROMIUM ?? paths.find(existsSync);
  if (!found) throw new Error('Chromium is not on PATH. Install it, or set CHROMIUM to its path.');
  return found;
}

beforeAll(async () => {
  project = createProject({ tarball: inject('tarball') });
  await runSuites(project, 'vitest', SUITES);
  browser = await chromium.launch({ executablePath: findChromium() });
});
afterAll(async () => {
  await browser?.close();
  project.remove();
});
beforeEach(async () => {
  page = await browser.newPage({ viewport: { width: 1100, height: 760 } });
  requests = [];
  page.on('request', (request) => requests.push(request.url()));
  await page.goto(pathToFileURL(join(project.path, 'report/index.html')).href);
  return () => page.close();
});

const visible = (selector) => page.locator(`${selector}:visible`).allInnerTexts();

test('the page is self-contained, and opens on the failure', async () => {
  expect(requests).toHaveLength(1);
  expect(await visible('header p')).toEqual(['1 failed, 3 passed']);
  expect((await visible('.title'))[0]).toBe('a declined card is logged with its order');
  expect(await visible('.failure')).toEqual([expect.stringContaining('expected 42, got 41')]);
  expect(await visible('.event')).toHaveLength(3);
});

test("a test's mails and files open on a click", async () => {
  for (const name of ['mailed to operations', 'Payment failed', 'the audit file', 'audit.log']) {
    await page.locator('summary', { hasText: name }).last().click();
  }
  expect(await visible('.delivery pre')).toEqual([
    expect.stringContaining('Order 41 was declined.'),
    expect.stringContaining('refund granted'),
  ]);
});

test('the level filter keeps the events at or above it', async () => {
  await page.getByLabel('Level').selectOption({ label: 'warn and above' });
  expect(await visible('.event')).toEqual([expect.stringContaining('card declined')]);
  expect(await visible('.title')).toHaveLength(1);
});

test('the text filter finds events in closed tests, and says when there is none', async () => {
  await page.getByLabel('Filter by text').fill('SENDING');
  expect(await visible('.event')).toEqual([expect.stringContaining('sending alert')]);
  await page.getByLabel('Filter by text').fill('no such text');
  expect(await visible('main > *')).toEqual(['Nothing matches the filter.']);
});

test('logged text stays text', async () => {
  await page.getByLabel('Filter by text').fill('onerror');
  expect(await visible('.event')).toEqual([expect.stringContaining(MARKUP)]);
  expect(await page.evaluate('[window.ran, document.images.length]')).toEqual([undefined, 0]);
});

test('it follows the light or dark setting', async () => {
  const background = async (colorScheme) => {
    await page.emulateMedia({ colorScheme });
    return page.evaluate('getComputedStyle(document.body).backgroundColor');
  };
  expect(await background('dark')).toBe('rgb(18, 21, 27)');
  expect(await background('light')).toBe('rgb(246, 247, 249)');
});

test.runIf(process.env.SCREENSHOT)('the picture for the docs is saved', async () => {
  for (const name of ['mailed to operations', 'Payment failed', 'the audit file']) {
    await page.locator('summary', { hasText: name }).last().click();
  }
  const picture = await page.screenshot({ path: process.env.SCREENSHOT, fullPage: true });
  expect(picture.length).toBeGreaterThan(0);
});
