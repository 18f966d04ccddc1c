// The page in Chromium, at a phone's size, against the real firmware in `nfcfw sim`.
import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { after, before, test } from 'node:test';
import { AndroidTag } from './support/android.js';
import { host, launch } from './support/browser.js';
import { ChromeNfc } from './support/chrome.js';
import { encode, mimeRecord, textRecord, urlRecord } from './support/ndef.js';
import { Workshop } from './support/nfcfw.js';

/** @import { TestContext } from 'node:test' */
/** @import { Browser, Locator, Page } from 'playwright-core' */
/** @import { Tag } from './support/android.js' */

const PATIENCE_MS = 60_000;
const SCREEN = { width: 360, height: 640 };
const LOG = 'time,pressure\n08:00,2.41\n08:15,2.39\n';
const CONTENT = encode([textRecord('Pump 7, Zürich'), urlRecord('https://example.com/manual'), mimeRecord('text/plain', LOG.repeat(20))]);

/** @type {Browser} */
let browser;
/** @type {Workshop} */
let workshop;

before(async () => {
  workshop = new Workshop();
  browser = await launch();
});

after(async () => {
  workshop?.close();
  await browser?.close();
});

/** Opens the page, and fails the test on any error in it, a breach of its security policy included. @param {TestContext} t @param {Tag} [tag] */
async function open(t, tag) {
  const site = await host();
  const context = await browser.newContext({ viewport: SCREEN, deviceScaleFactor: 2, isMobile: true, hasTouch: true, reducedMotion: 'reduce' });
  context.setDefaultTimeout(PATIENCE_MS);
  const page = await context.newPage();
  const nfc = new ChromeNfc(page, tag ?? plainTag(CONTENT));
  /** @type {string[]} */
  const errors = [];
  page.on('pageerror', (error) => errors.push(error.message));
  page.on('console', (message) => ['error', 'warning'].includes(message.type()) && errors.push(message.text()));
  t.after(async () => {
    await nfc.stop();
    await context.close();
    site.stop();
    assert.deepEqual(errors, []);
  });
  if (tag) {
    await nfc.attach();
  }
  await page.goto(site.url);
  return { page, nfc, site, errors };
}

/** @param {TestContext} t */
async function openAtBoard(t, content = CONTENT) {
  const board = await workshop.startBoard(content);
  const tag = new AndroidTag(board.port);
  const opened = await open(t, tag).finally(() => t.after(board.stop));
  return { ...opened, board, tag };
}

/** A tag that keeps what it is given. @param {Buffer} message */
function plainTag(message) {
  const nothing = async () => {};
  const tag = {
    writes: 0,
    discover: nothing,
    close: nothing,
    checkPresence: nothing,
    leave: nothing,
    read: async () => message,
    async write(/** @type {Buffer} */ written) {
      message = written;
      tag.writes++;
    },
  };
  return tag;
}

/** @param {Page} page @param {string} name */
const press = (page, name) => page.locator('button:visible', { hasText: name }).click();

/** Waits for a headline and returns the words under it. With SCREENSHOTS set to a folder, saves pictures there. @param {Page} page @param {string} headline */
async function see(page, headline) {
  await page.getByText(headline, { exact: true }).waitFor().catch(async () => assert.fail(`Expected "${headline}" in: ${await page.innerText('body')}`));
  const detail = await page.textContent('#detail');
  assert.equal(await page.evaluate(() => document.documentElement.scrollWidth), SCREEN.width, 'The page is wider than the screen.');
  const folder = process.env.SCREENSHOTS;
  for (const colorScheme of folder ? /** @type {const} */ (['dark', 'light']) : []) {
    await page.emulateMedia({ colorScheme });
    await page.screenshot({ path: join(folder ?? '', `${headline.replace(/\W+/g, '-')}-${colorScheme}.png`), animations: 'disabled' });
  }
  return detail ?? '';
}

/** @param {Page} page @param {ReturnType<Workshop['pack']>} file */
async function startInstall(page, file) {
  await page.setInputFiles('#file', file);
  await see(page, 'Ready to install');
  await page.click('#install');
}

/** @param {Page} page */
async function readContent(page) {
  await page.click('#content-tab');
  await press(page, 'Read content');
}

/** @param {Page} page @param {Locator} button */
async function saveWith(page, button) {
  const [download] = await Promise.all([page.waitForEvent('download'), button.click()]);
  return { name: download.suggestedFilename(), bytes: readFileSync(await download.path()) };
}

/** Counts the segments as they begin, and acts in one of them. @param {AndroidTag} tag @param {number} number @param {() => void} act */
function inSegment(tag, number, act) {
  const sent = { segments: 0 };
  let previous = 0;
  tag.beforeUpdate = (offset) => {
    const isSecondBlock = previous === 2 && offset > 2;
    previous = offset;
    if (isSecondBlock && ++sent.segments === number) {
      act();
    }
  };
  return sent;
}

/** Lifts and lays down the phone whenever the page asks for it, until there is a result. @param {Page} page @param {ChromeNfc} nfc */
async function tapUntilDone(page, nfc) {
  for (let taps = 0; taps < 10 && await page.isVisible('#stop'); taps++) {
    await nfc.lift();
    nfc.touch();
    await page.locator('#stage:not([data-mood=lost])').waitFor({ timeout: 5000 }).catch(() => {});
    await page.locator('#stage:is([data-mood=lost], [data-mood=good], [data-mood=bad])').waitFor();
  }
}

test('an update resumes after a lost field, and a forged, a crashing and an older one leave it running', async (t) => {
  const { page, nfc, board, tag } = await openAtBoard(t);
  await see(page, 'Choose an update');
  const sent = inSegment(tag, 3, () => {
    nfc.lift();
    throw new Error('The phone slipped.');
  });
  await startInstall(page, workshop.pack('Sample', '2.0.0', 20_000));
  await see(page, 'Hold the phone to the board');
  nfc.touch();
  await page.getByText('40% is safe on the board').waitFor();
  await see(page, 'Tap again');
  assert.equal(await page.textContent('#board-version'), 'none');
  assert.equal(await page.textContent('#file-version'), '2.0.0');
  await tapUntilDone(page, nfc);
  await see(page, 'Version 2.0.0 is installed');
  assert.equal(await page.textContent('#board-version'), '2.0.0');
  assert.equal(sent.segments, 6, 'Of five segments, only the interrupted one is sent twice.');
  assert.match(board.log, /2\.0\.0 installed/);

  const forged = workshop.pack('First', '3.0.0');
  forged.buffer[forged.buffer.length - 1] ^= 1;
  await startInstall(page, forged);
  await tapUntilDone(page, nfc);
  assert.equal(await see(page, 'The board refused the update'), 'The signature is wrong. The board still has version 2.0.0.');

  await startInstall(page, workshop.pack('Crashing', '3.0.1'));
  await tapUntilDone(page, nfc);
  assert.equal(await see(page, 'The update failed its trial'), 'The module threw. The board still has version 2.0.0.');

  await startInstall(page, workshop.pack('First', '1.0.0'));
  await see(page, 'This update is too old');
  await press(page, 'Check again');
  assert.equal(await see(page, 'The board has version 2.0.0'), 'Its latest update failed: the module threw.');

  await readContent(page);
  await see(page, '3 records');
  assert.deepEqual((await saveWith(page, page.locator('#save'))).bytes, CONTENT);
  assert.equal(nfc.popUps, 0);
  assert.doesNotMatch(board.log, /VIOLATION/);
});

test('a tag that leaves without an error is asked for again, with a Chrome that keeps a stale NLEN', async (t) => {
  const { page, nfc, tag } = await openAtBoard(t);
  nfc.closesAfterWrite = false;
  inSegment(tag, 2, () => nfc.lift());
  await startInstall(page, workshop.pack('First', '1.0.0', 12_000));
  nfc.touch();
  await page.getByText('32% is safe on the board').waitFor();
  await tapUntilDone(page, nfc);
  await see(page, 'Version 1.0.0 is installed');
});

test('content is shown and saved, and hostile text stays text', async (t) => {
  const markup = '<img src=x onerror="document.title=1"><script>document.title=1</script>';
  const binary = Uint8Array.of(0, 1, 0xfe, 0xff);
  const content = encode([
    textRecord(markup), urlRecord('javascript:document.title=1'), textRecord('bill\u202efdp.exe\u001b[2J'), textRecord('W'.repeat(500)),
    mimeRecord('text/html', markup), mimeRecord('<b>x</b>/../../y', binary),
  ]);
  const { page, nfc } = await openAtBoard(t, content);
  await readContent(page);
  nfc.touch();
  await see(page, '6 records');

  assert.deepEqual(await page.locator('.record pre').allTextContents(),
    [markup, 'javascript:document.title=1', 'bill\\u202Efdp.exe\\u001B[2J', 'W'.repeat(500), markup, '00 01 fe ff']);
  assert.equal(await page.locator('.record h3').last().textContent(), '<b>x</b>/../../y');
  assert.equal(await page.locator('#content :is(a, b, img, script)').count(), 0);
  assert.equal(await page.title(), 'Board service');

  const buttons = page.locator('.record button');
  assert.deepEqual(await saveWith(page, buttons.nth(0)), { name: 'record-1.txt', bytes: Buffer.from(markup) });
  assert.deepEqual(await saveWith(page, buttons.nth(4)), { name: 'record-5.bin', bytes: Buffer.from(markup) });
  assert.deepEqual(await saveWith(page, buttons.nth(5)), { name: 'record-6.bin', bytes: Buffer.from(binary) });
  assert.deepEqual(await saveWith(page, page.locator('#save')), { name: 'content.ndef', bytes: content });
});

test('an ordinary tag gets its message back, and nothing is written after Stop', async (t) => {
  const tag = plainTag(CONTENT);
  const { page, nfc } = await open(t, tag);
  await press(page, 'Check version');
  await press(page, 'Stop');
  await see(page, 'Choose an update');
  nfc.touch();
  await readContent(page);
  await see(page, '3 records');
  assert.equal(tag.writes, 0);

  await page.click('#update-tab');
  await press(page, 'Check version');
  assert.match(await see(page, 'This is not a board'), /was put back/);
  assert.equal(tag.writes, 2);
  assert.deepEqual(await tag.read(), CONTENT);

  // A tag that could not be read must not get the message of the one before.
  await nfc.lift();
  await tag.write(Buffer.from('not NDEF'));
  await press(page, 'Check version');
  nfc.touch();
  await page.getByText('could not be put back').waitFor();
  assert.notDeepEqual(await tag.read(), CONTENT);
});

test('a wrong file, blocked NFC and NFC that is off are each named', async (t) => {
  const { page, nfc } = await open(t, plainTag(CONTENT));
  await page.setInputFiles('#file', { name: `${'long'.repeat(40)}.txt`, mimeType: 'text/plain', buffer: Buffer.from(LOG) });
  assert.match(await see(page, 'This file cannot be used'), /not an update/);
  for (const [obstacle, headline] of [['NotAllowedError', 'NFC is blocked'], ['NotReadableError', 'NFC is off']]) {
    nfc.obstacle = obstacle;
    await press(page, 'Check version');
    await see(page, headline);
  }
});

test('without Web NFC the page says what it takes, and its policy refuses markup', async (t) => {
  const { page, errors } = await open(t);
  await see(page, 'This browser cannot use NFC');
  assert.match(await page.getByRole('alert').innerText(), /Chrome on an Android phone.*iPhones and iPads are not supported/);
  assert.equal(await page.isVisible('#tools'), false);

  const logged = page.waitForEvent('console');
  await assert.rejects(page.evaluate(() => (document.body.innerHTML = '<b>x</b>')), /TrustedHTML/);
  await logged;
  errors.length = 0;
});

test('a new release replaces the cached one, and works with the server gone', async (t) => {
  const { page, nfc, site } = await open(t, plainTag(CONTENT));
  await page.getByText('Works offline').waitFor();
  site.files.set('index.html', `${site.files.get('index.html')}`.replace('<title>Board service', '<title>Newer'));
  site.files.set('worker.js', `${site.files.get('worker.js')}`.replace("RELEASE = '", "RELEASE = 'newer"));
  await page.reload();
  assert.equal(await page.title(), 'Board service');
  await page.evaluate(async () => {
    await (await navigator.serviceWorker.ready).update();
    for (let tries = 0; tries < 600 && !/^\S+ \S+ newer\w+$/.test(String(await caches.keys())); tries++) {
      await new Promise((resolve) => setTimeout(resolve, 50));
    }
  });

  site.stop();
  await page.goto(`${site.url}index.html?from=label`);
  assert.equal(await page.title(), 'Newer');
  nfc.touch();
  await readContent(page);
  await see(page, '3 records');
});
