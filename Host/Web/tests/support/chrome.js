// Web NFC for a desktop Chromium, after Chrome for Android's NfcImpl: each new scan reads the tag once, for all scans; a write
// waits for a tag and ends with close(); a failed write drops the tag until the next tap, and so, with no error, does
// finding that it has left.
import { decode, encode } from './ndef.js';

/** @import { Page } from 'playwright-core' */
/** @import { Tag } from './android.js' */
/** @import { PlainRecord } from './ndef.js' */

const PRESENCE_MS = 125;

export class ChromeNfc {
  /** The name of the DOMException with which scan() fails, if it is to. */
  obstacle = '';

  /** Older versions did not, so that a read after a write went by the length that was written. */
  closesAfterWrite = true;

  /** How often the last scan has ended, which hands the tag to Android's own pop-up. */
  popUps = 0;

  #page;
  #tag;
  #isNear = false;
  #isFound = false;
  #hasHandle = false;
  /** @type {Set<number>} */
  #scans = new Set();
  /** @type {{ id: number, message: Buffer, settle: (error: string) => void } | undefined} */
  #write;
  #queue = Promise.resolve();
  #waiting = 0;
  #timer = setInterval(() => this.#waiting === 0 && this.#enqueue(() => this.#poll()), PRESENCE_MS);

  /** @param {Page} page @param {Tag} tag */
  constructor(page, tag) {
    this.#page = page;
    this.#tag = tag;
  }

  async attach() {
    await this.#page.exposeFunction('nfcScan', (/** @type {number} */ id) => this.#scan(id));
    await this.#page.exposeFunction('nfcWrite', (/** @type {number} */ id, /** @type {PlainRecord[]} */ records) => this.#push(id, records));
    await this.#page.exposeFunction('nfcCancel', (/** @type {number} */ id) => this.#cancel(id));
    await this.#page.addInitScript(defineNdefReader);
  }

  touch() {
    this.#isNear = true;
  }

  /** Takes effect when the operation under way has ended. */
  lift() {
    this.#isNear = false;
    return this.#enqueue(() => this.#lose());
  }

  stop() {
    clearInterval(this.#timer);
    return this.lift();
  }

  /** @param {() => Promise<void>} operation */
  #enqueue(operation) {
    this.#waiting++;
    this.#queue = this.#queue.then(operation).finally(() => this.#waiting--);
    return this.#queue;
  }

  /** @param {number} id */
  #scan(id) {
    if (!this.obstacle) {
      this.#scans.add(id);
      this.#enqueue(() => this.#readForScans());
    }
    return this.obstacle;
  }

  /** @param {number} id @param {PlainRecord[]} records @returns {Promise<string>} */
  #push(id, records) {
    return new Promise((settle) => {
      this.#write?.settle('AbortError');
      this.#write = { id, message: encode(records), settle };
      this.#enqueue(() => this.#writePending());
    });
  }

  /** @param {number} id */
  #cancel(id) {
    this.popUps += this.#scans.delete(id) && this.#scans.size === 0 ? 1 : 0;
    if (this.#write?.id === id) {
      this.#write.settle('AbortError');
      this.#write = undefined;
    }
  }

  async #poll() {
    try {
      if (this.#isFound) {
        await this.#tag.checkPresence();
      } else if (this.#isNear && (this.#scans.size > 0 || this.#write)) {
        await this.#tag.discover();
        this.#isFound = this.#hasHandle = true;
        await this.#readForScans();
        await this.#writePending();
        await this.#tag.close();
      }
    } catch {
      await this.#lose();
    }
  }

  async #lose() {
    this.#hasHandle = this.#isFound = false;
    await this.#tag.leave();
  }

  async #readForScans() {
    const scans = [...this.#scans];
    if (this.#hasHandle && scans.length > 0) {
      const records = await this.#tag.read().then(decode).catch(() => null);
      await this.#page.evaluate((detail) => dispatchEvent(new CustomEvent('nfc', { detail })), { scans, records }).catch(() => {});
    }
  }

  async #writePending() {
    const write = this.#write;
    if (this.#hasHandle && write) {
      this.#write = undefined;
      this.#hasHandle = await this.#tag.write(write.message).then(() => (this.closesAfterWrite ? this.#tag.close() : undefined)).then(() => true, () => false);
      write.settle(this.#hasHandle ? '' : 'NetworkError');
    }
  }
}

/** Runs in the page. */
function defineNdefReader() {
  const bridge = /** @type {Record<string, (id: number, records?: object[]) => Promise<string>>} */ (/** @type {unknown} */ (window));
  let nextId = 0;

  /** @param {string} name @param {AbortSignal | undefined} signal @param {number} id @param {object[]} [records] */
  async function call(name, signal, id, records) {
    signal?.throwIfAborted();
    signal?.addEventListener('abort', () => bridge.nfcCancel(id));
    const error = await bridge[name](id, records);
    if (error) {
      throw new DOMException('', error);
    }
  }

  class BridgedReader {
    /** @type {((event: object) => void) | undefined} */
    onreading;
    /** @type {(() => void) | undefined} */
    onreadingerror;
    #isScanning = false;

    /** @param {NDEFScanOptions} [options] */
    async scan(options) {
      if (this.#isScanning) {
        throw new DOMException('A scan() operation is ongoing.', 'InvalidStateError');
      }
      this.#isScanning = true;
      const id = nextId++;
      addEventListener('nfc', (event) => {
        const { scans, records } = /** @type {CustomEvent<{ scans: number[], records: PlainRecord[] | null }>} */ (event).detail;
        if (scans.includes(id) && records) {
          const absent = { mediaType: null, id: null, encoding: null, lang: null };
          this.onreading?.({ message: { records: records.map((record) => ({ ...absent, ...record, data: new DataView(Uint8Array.from(record.data).buffer) })) } });
        } else if (scans.includes(id)) {
          this.onreadingerror?.();
        }
      }, { signal: options?.signal });
      await call('nfcScan', options?.signal, id);
    }

    /** @param {{ records: { recordType: string, data: string | Uint8Array }[] }} message @param {NDEFWriteOptions} [options] */
    async write({ records }, options) {
      if (records.some((record) => Object.values(record).some((value) => value === null) || (record.recordType === 'url' && typeof record.data !== 'string'))) {
        throw new TypeError('A record is not a valid NDEFRecordInit.');
      }
      const plain = records.map(({ data, ...rest }) => ({ ...rest, data: [...(typeof data === 'string' ? new TextEncoder().encode(data) : data)] }));
      await call('nfcWrite', options?.signal ?? undefined, nextId++, plain);
    }
  }

  Object.assign(window, { NDEFReader: BridgedReader });
}
