import { randomBytes } from 'node:crypto';
import type { Browser, Page } from 'playwright-core';
import { connectClient, targetAt } from '../../workers/temporal/connection';
import { smallDelivery } from '../support/applecare';
import { burnish, burnishJson, startBurnish } from '../support/command';
import { tempFolder, writeFiles } from '../support/folders';
import { allRuns, textOf } from '../support/history';
import { launchBrowser } from '../support/servers/browser';

let browser: Browser;
beforeAll(async () => (browser = await launchBrowser()));
afterAll(() => browser.close());

const from = writeFiles(smallDelivery('20240131', [{ CLAIM_ID: 'C1', PAID: '4321.09' }]));
const shows = (page: Page, text: string | RegExp) => page.getByText(text).first().waitFor({ timeout: 90_000 });

async function startDev(home: string, env = {}) {
  const dev = startBurnish(['dev', '--json', '--port', '0', '--ui-port', '0'], { home, env });
  return { ...dev, ...JSON.parse(await dev.firstLine()) };
}

test("a polish can be started from the UI's form, and says what it wants when that is left empty", async () => {
  const home = tempFolder();
  const dev = await startDev(home);
  await burnishJson(['start-load', 'applecare', '--from', from], { home });
  const page = await browser.newPage({ viewport: { width: 1400, height: 1200 } });
  async function startFromForm(workflowId: string, input: string) {
    await page.goto(dev.startUrl.replace('polish-applecare', workflowId));
    await page.locator('.cm-content').first().fill(input);
    await page.locator('.cm-content').first().blur();
    const started = page.waitForResponse(
      (response) => response.request().method() === 'POST' && response.url().includes(`/workflows/${workflowId}`),
    );
    await page.getByRole('button', { name: 'Start Workflow' }).click();
    const { runId } = await (await started).json();
    await page.goto(`${dev.uiUrl}/namespaces/default/workflows/${workflowId}/${runId}/timeline`);
  }

  await startFromForm('left-empty', '');
  await shows(page, 'The input is one JSON object');

  await startFromForm('filled-in', '{"partner":"applecare"}');
  await shows(page, '"published"');
  await shows(page, 'Build the member index');
  expect(await burnishJson(['query', 'applecare', 'SELECT paid_amount FROM professional_claim'], { home })).toEqual([
    { paid_amount: '4321.09' },
  ]);
  expect((await dev.stop('SIGINT')).code).toBe(0);
}, 300_000);

test('with a key, histories hold no payload or failure in the clear, and the codec server shows them to the UI', async () => {
  const home = tempFolder();
  const token = randomBytes(24).toString('hex');
  const env = { BURNISH_ENCRYPTION_KEYS: `one:${randomBytes(32).toString('base64')}`, BURNISH_CODEC_TOKEN: token };
  const dev = await startDev(home, env);
  expect(await burnishJson(['run', 'applecare', '--from', from], { home, env })).toMatchObject({
    polish: { paid: { professional: '4321.09' } },
  });
  expect(await burnish(['start-polish', 'desynpuf'], { home, env })).toMatchObject({
    code: 1,
    stderr: expect.stringContaining('has been loaded'),
  });

  const client = await connectClient(targetAt(dev.address));
  const runs = await allRuns(client).finally(() => client.connection.close());
  const histories = textOf(runs.map(({ history }) => history));
  expect(histories).toContain('Encoded failure');
  for (const secret of ['4321.09', 'members_20240131', 'has been loaded', 'json/plain'])
    expect(histories).not.toContain(secret);

  const codec = startBurnish(['codec-server', '--json', '--port', '0', '--origin', dev.uiUrl], { env });
  const { url } = JSON.parse(await codec.firstLine());
  const status = async (path: string, headers = {}) =>
    (
      await fetch(url + path, {
        method: 'POST',
        body: '{"payloads":[]}',
        headers: { 'content-type': 'application/json', ...headers },
      })
    ).status;
  expect(await status('/decode')).toBe(401);
  expect(await status('/wrong/decode')).toBe(401);
  expect(await status('/decode', { authorization: `Bearer ${token}` })).toBe(200);
  expect(await status(`/${token}/decode`, { origin: 'http://127.0.0.1:1' })).toBe(403);

  const page = await browser.newPage();
  await page.addInitScript((endpoint) => {
    localStorage.setItem('endpoint', JSON.stringify(endpoint));
    localStorage.setItem('overrideRemoteCodecConfiguration', 'true');
  }, `${url}/${token}`);
  const { workflowId, runId } = runs.find(({ type }) => type === 'runPartner')!;
  await page.goto(`${dev.uiUrl}/namespaces/default/workflows/${workflowId}/${runId}/timeline`);
  await shows(page, '"partner": "applecare"');
  await Promise.all([codec.stop(), dev.stop()]);
}, 300_000);
