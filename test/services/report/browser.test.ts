// The demo's report, made by the built command and opened in Chromium.
import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { DuckDBInstance } from '@duckdb/node-api';
import type { Browser, Page } from 'playwright-core';
import { withThousands } from '../../../domain/money';
import { burnish, burnishJson } from '../../support/command';
import { ROOT, tempFolder } from '../../support/folders';
import { launchBrowser } from '../../support/servers/browser';

const place = { home: tempFolder(), cwd: tempFolder() };
const requests: string[] = [];
const complaints: string[] = [];
let browser: Browser;
let page: Page;
let paid: string;

beforeAll(async () => {
  await burnishJson(['demo', '--direct'], place);
  const total = "SELECT sum(paid_amount) AS paid FROM claim_version WHERE outcome = 'final'";
  [{ paid }] = await burnishJson(['query', 'applecare', total], place);
  await burnishJson(['report', 'applecare'], place);
  browser = await launchBrowser();
  page = await browser.newPage({ viewport: { width: 1136, height: 900 } });
  page.on('request', (request) => requests.push(request.url()));
  page.on('console', (message) => complaints.push(message.text()));
  await page.goto(pathToFileURL(join(place.cwd, 'applecare-report.html')).href);
}, 240_000);
afterAll(() => browser?.close());

test('the page asks for nothing but itself, and the browser finds no fault in it', () => {
  expect(requests).toEqual([expect.stringMatching(/^file:.*applecare-report\.html$/)]);
  expect(complaints).toEqual([]);
});

test("it shows the verdict, gold's total, three charts and the run", async () => {
  expect(await page.innerText('#verdict h2')).toContain('Release 1 is published');
  expect(await page.innerText('.tiles b')).toBe(`$${withThousands(paid)}`);
  expect(await page.locator('svg.chart').count()).toBe(3);
  expect((await page.locator('svg.chart rect.facility').first().boundingBox())!.height).toBeGreaterThan(0);
  expect(await page.locator('#run .name').allTextContents()).toContain('Reconcile, check and publish');

  // This is how docs/report.png is made.
  if (process.env.BURNISH_RECORD_SCREENSHOT) {
    const { y } = (await page.locator('#checks').boundingBox())!;
    await page.screenshot({
      path: join(ROOT, 'docs/report.png'),
      fullPage: true,
      clip: { x: 0, y: 0, width: 1136, height: y - 1 },
    });
  }
});

test('details open without a script', async () => {
  const rate = page.locator('#fill li', { hasText: 'birth_date' });
  expect(await rate.isVisible()).toBe(false);
  await page.locator('#fill summary').first().click();
  expect(await rate.innerText()).toMatch(/100%$/);
});

test.each([1136, 390])('at %i pixels, with every detail open, nothing is wider than the window', async (width) => {
  await page.setViewportSize({ width, height: 900 });
  await page.evaluate("document.querySelectorAll('details').forEach((details) => (details.open = true))");
  expect(await page.evaluate('document.documentElement.scrollWidth')).toBeLessThanOrEqual(width);
});

test("another DuckDB finds gold's total in the Parquet and the Tuva export", async () => {
  const instance = await DuckDBInstance.create(':memory:');
  const connection = await instance.connect();
  for (const format of ['parquet', 'tuva']) {
    const { to: folder } = await burnishJson(['export', 'applecare', '--format', format], place);
    expect(readdirSync(place.cwd)).toContain(`applecare-${format}`);
    const sum = 'SELECT sum(paid_amount)::VARCHAR FROM read_parquet($1, union_by_name = true)';
    expect((await connection.runAndReadAll(sum, [join(folder, '*_claim.parquet')])).getRows()).toEqual([[paid]]);
  }
  connection.closeSync();
  instance.closeSync();
});

test('an unknown format is wrong usage, and an unknown claim a failure', async () => {
  expect((await burnish(['export', 'applecare', '--format', 'xml'], place)).code).toBe(2);
  expect(await burnish(['trace', 'applecare', '-100'], place)).toMatchObject({
    code: 1,
    stderr: expect.stringContaining('no claim with that id'),
  });
});
