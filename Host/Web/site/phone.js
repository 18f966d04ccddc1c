// Web NFC as Chrome on Android has it: nothing polls, each new scan reads the tag once, and a write waits for a tag.
import { bytesOf } from './bytes.js';
import { Failure } from './failure.js';
import { END, REQUEST_TYPE, STATUS_TYPE, parseStatus } from './protocol.js';

/** @import { Bytes } from './bytes.js' */
/** @typedef {readonly NDEFRecord[]} Records */

const TAP_MS = 300_000;
const STATUS_MS = 5000;
const SILENCE_MS = 2500;
const FAREWELL_MS = 1500;
const AFTER_FAILURE_MS = 250;

/** @type {Record<string, Failure | undefined>} */
const OBSTACLES = {
  NotAllowedError: new Failure('NFC is blocked', 'Allow NFC for this page in Chrome’s site settings, and try again.'),
  NotReadableError: new Failure('NFC is off', 'Switch NFC on in the phone’s settings, and try again.'),
  NotSupportedError: new Failure('No NFC', 'This phone has no NFC, or does not let Chrome use it.'),
};

const NO_TAP = new Failure('No board found', 'Nothing answered for 5 minutes. What was sent is kept, so you can try again.');

/** @param {unknown} error */
const nameOf = (error) => (error instanceof Error ? error.name : '');

/** @param {Records} records @param {string} mediaType */
const isOnly = (records, mediaType) => records.length === 1 && records[0].mediaType === mediaType;

/** @type {NDEFReader | undefined} */
let listener;

/** The latest message that was not part of an update, unless a tag has been unreadable since. @type {Records | undefined} */
let latestContent;

/** The phone's NFC for one task, which ends when its signal is aborted. */
export class Phone {
  /** Called when it takes another tap to go on. */
  onLost = () => {};

  #signal;
  #isAtBoard = false;

  /** @param {AbortSignal} signal */
  constructor(signal) {
    this.#signal = signal;
  }

  /** Call from a click, since it may ask for permission. The scan never ends: without one, Android takes the tag and shows its own pop-up. */
  async start() {
    if (listener) {
      return;
    }
    const reader = new NDEFReader();
    reader.onreading = ({ message: { records } }) => {
      latestContent = isOnly(records, STATUS_TYPE) || isOnly(records, REQUEST_TYPE) ? latestContent : records;
    };
    reader.onreadingerror = () => {
      latestContent = undefined;
    };
    try {
      await reader.scan();
    } catch (error) {
      throw OBSTACLES[nameOf(error)] ?? error;
    }
    listener = reader;
  }

  /** @param {Bytes} request */
  async exchange(request) {
    // If the tag has left between two operations, Chrome reports nothing and waits for the next one.
    const silence = this.#isAtBoard ? setTimeout(() => this.onLost(), SILENCE_MS) : undefined;
    try {
      const outcome = await this.#write(asMessage(request), TAP_MS);
      if (outcome === 'late') {
        throw NO_TAP;
      }
      const records = outcome === 'written' ? await this.#read(STATUS_MS) : 'late';
      if (records !== 'late') {
        return await this.#replyIn(records === 'failed' ? [] : records);
      }
      this.onLost();
      await this.wait(AFTER_FAILURE_MS);
      return 'lost';
    } finally {
      clearTimeout(silence);
    }
  }

  /** @param {Bytes} request */
  async tell(request) {
    // Only a board that has just answered is told, so that the write cannot land on another tag.
    if (this.#isAtBoard) {
      await this.#write(asMessage(request), FAREWELL_MS);
    }
  }

  /** @returns {Promise<Records>} */
  async readContent() {
    for (const deadline = performance.now() + TAP_MS; performance.now() < deadline;) {
      const records = await this.#read(deadline - performance.now());
      if (typeof records === 'string') {
        this.onLost();
      } else if (isOnly(records, STATUS_TYPE)) {
        await this.tell(END);
      } else {
        return records;
      }
      await this.wait(AFTER_FAILURE_MS);
    }
    throw NO_TAP;
  }

  /** @param {number} ms */
  async wait(ms) {
    await this.#within(ms, () => new Promise(() => {}));
  }

  /** @param {Records} records */
  async #replyIn(records) {
    if (isOnly(records, REQUEST_TYPE)) {
      throw await this.#restorePlainTag();
    }
    return isOnly(records, STATUS_TYPE) ? parseStatus(bytesOf(records[0].data)) : 'unclear';
  }

  /** A plain tag keeps a request in place of its message. */
  async #restorePlainTag() {
    const records = latestContent?.length === 0 ? [{ recordType: 'empty' }] : latestContent?.map(asWritable);
    const outcome = records && await this.#write({ records }, STATUS_MS);
    return new Failure('This is not a board', `It is an ordinary tag. ${outcome === 'written' ? 'Its message was put back.' : 'Its message was overwritten, and could not be put back.'}`);
  }

  /** @param {NDEFMessageInit} message @param {number} ms @returns {Promise<'written' | 'failed' | 'late'>} */
  async #write(message, ms) {
    this.#isAtBoard = false;
    return this.#within(ms, async (signal) => {
      await untilVisible(signal);
      try {
        await new NDEFReader().write(message, { signal });
        return 'written';
      } catch (error) {
        // Here "not supported" is about the tag, and the next one may do.
        const obstacle = nameOf(error) === 'NotSupportedError' ? undefined : OBSTACLES[nameOf(error)];
        if (obstacle) {
          throw obstacle;
        }
        return 'failed';
      }
    });
  }

  /** @param {number} ms @returns {Promise<Records | 'failed' | 'late'>} */
  async #read(ms) {
    /** @type {Records | 'failed' | 'late'} */
    const records = await this.#within(ms, (signal) => new Promise((resolve, reject) => {
      const reader = new NDEFReader();
      reader.onreading = (event) => resolve(event.message.records);
      reader.onreadingerror = () => resolve('failed');
      reader.scan({ signal }).catch((error) => reject(OBSTACLES[nameOf(error)] ?? error));
    }));
    this.#isAtBoard = typeof records !== 'string' && isOnly(records, STATUS_TYPE);
    return records;
  }

  /**
   * Runs an operation until it ends, its time is up or the task is stopped. Its signal is aborted in each case.
   * @template T
   * @param {number} ms @param {(signal: AbortSignal) => Promise<T>} operation
   * @returns {Promise<T | 'late'>}
   */
  async #within(ms, operation) {
    this.#signal.throwIfAborted();
    const over = new AbortController();
    /** @type {Promise<'late'>} */
    const limit = new Promise((resolve, reject) => {
      const timer = setTimeout(resolve, ms, 'late');
      over.signal.addEventListener('abort', () => clearTimeout(timer));
      this.#signal.addEventListener('abort', () => reject(this.#signal.reason), { signal: over.signal });
    });
    try {
      return await Promise.race([limit, operation(over.signal)]);
    } finally {
      over.abort();
    }
  }
}

/** Chrome fails each write of a hidden page. @param {AbortSignal} signal */
const untilVisible = (signal) => document.hidden && new Promise((resolve) => document.addEventListener('visibilitychange', resolve, { signal }));

/** @param {Bytes} request @returns {NDEFMessageInit} */
const asMessage = (request) => ({ records: [{ recordType: 'mime', mediaType: REQUEST_TYPE, data: request }] });

/** write() takes URLs as strings and a smart poster as records, and no member that is null. @param {NDEFRecord} record @returns {NDEFRecordInit} */
function asWritable(record) {
  const { recordType, mediaType, id, encoding, lang } = record;
  const members = Object.entries({ mediaType, id, encoding, lang }).filter(([, value]) => value);
  const data = recordType.endsWith('url') ? new TextDecoder().decode(record.data)
    : recordType === 'smart-poster' ? { records: (record.toRecords?.() ?? []).map(asWritable) }
      : bytesOf(record.data);
  return recordType === 'empty' ? { recordType } : { recordType, ...Object.fromEntries(members), data };
}
