// Android's Type 4 reader, speaking ISO-DEP to `nfcfw sim --udp`. It follows AOSP's source, and was not compared with a phone.
import { createSocket } from 'node:dgram';
import { once } from 'node:events';

// Twice Android's, since this is wall-clock time on a machine that may be busy.
const APDU_MS = 2000;
const NLEN_LENGTH = 2;

/**
 * @typedef {object} Tag Each call but leave rejects if the tag is lost.
 * @property {() => Promise<void>} discover
 * @property {() => Promise<Buffer>} read
 * @property {(message: Buffer) => Promise<void>} write
 * @property {() => Promise<void>} close
 * @property {() => Promise<void>} checkPresence
 * @property {() => Promise<void>} leave
 */

/** @param {number} value */
const word = (value) => [value >> 8, value & 0xff];

/** @implements {Tag} */
export class AndroidTag {
  /** Called before each Update Binary with its offset. It may throw, to lose the tag there. @type {(offset: number) => void} */
  beforeUpdate = () => {};

  #port;
  /** @type {import('node:dgram').Socket | undefined} */
  #socket;
  #blockNumber = 0;
  /** @type {{ readLength: number, writeLength: number, nlen: number } | undefined} */
  #detected;
  #wasEmptyAtDiscovery = false;

  /** @param {number} port */
  constructor(port) {
    this.#port = port;
  }

  async discover() {
    await this.leave();
    this.#socket = createSocket('udp4').bind(0, '127.0.0.1');
    await this.#activate();
    this.#wasEmptyAtDiscovery = (await this.#detect()).nlen === 0;
    await this.read();
  }

  /** NLEN is not read: it is the one seen at detection, or written last. */
  async read() {
    const { nlen, readLength } = await this.#detect();
    let message = Buffer.alloc(0);
    while (message.length < nlen && !this.#wasEmptyAtDiscovery) {
      message = Buffer.concat([message, await this.#readBinary(NLEN_LENGTH + message.length, Math.min(readLength, nlen - message.length))]);
    }
    return message;
  }

  /** @param {Buffer} message */
  async write(message) {
    const file = await this.#detect();
    await this.#updateBinary(0, word(0));
    for (let done = 0; done < message.length; done += file.writeLength) {
      await this.#updateBinary(NLEN_LENGTH + done, [...message.subarray(done, done + file.writeLength)]);
    }
    await this.#updateBinary(0, word(message.length));
    file.nlen = message.length;
  }

  /** Deselects and selects the tag, so that the next operation detects it anew. */
  async close() {
    await this.#exchange([0xc2]);
    await this.#activate();
  }

  async checkPresence() {
    await this.#block([]);
  }

  async leave() {
    const socket = this.#socket;
    this.#socket = undefined;
    if (socket) {
      await new Promise((resolve) => socket.send('RFOFF', this.#port, '127.0.0.1', resolve));
      socket.close();
    }
  }

  async #activate() {
    const atqb = await this.#exchange([0x05, 0x00, 0x08]);
    await this.#exchange([0x1d, ...atqb.subarray(1, 5), 0x00, 0x08, 0x01, 0x00]);
    this.#blockNumber = 0;
    this.#detected = undefined;
  }

  async #detect() {
    if (!this.#detected) {
      await this.#command([...Buffer.from('00a4040007d276000085010100', 'hex')]);
      await this.#command([0x00, 0xa4, 0x00, 0x0c, 2, 0xe1, 0x03]);
      const cc = await this.#readBinary(0, 15);
      await this.#command([0x00, 0xa4, 0x00, 0x0c, 2, cc[9], cc[10]]);
      const nlen = (await this.#readBinary(0, NLEN_LENGTH)).readUInt16BE();
      this.#detected = { readLength: cc.readUInt16BE(3), writeLength: cc.readUInt16BE(5), nlen };
    }
    return this.#detected;
  }

  /** @param {number} offset @param {number} count */
  async #readBinary(offset, count) {
    const data = await this.#command([0x00, 0xb0, ...word(offset), count]);
    return data.length > 0 ? data : Promise.reject(new Error('A read got no data.'));
  }

  /** @param {number} offset @param {number[]} data */
  async #updateBinary(offset, data) {
    this.beforeUpdate(offset);
    await this.#command([0x00, 0xd6, ...word(offset), data.length, ...data]);
  }

  /** @param {number[]} apdu */
  async #command(apdu) {
    const answer = await this.#block(apdu);
    const status = answer.subarray(-2).toString('hex');
    return status === '9000' ? answer.subarray(0, -2) : Promise.reject(new Error(`The tag answered ${status}.`));
  }

  /** The board's MLe and MLc fit one frame, so nothing is chained. @param {number[]} information */
  async #block(information) {
    const header = 0x02 | this.#blockNumber;
    this.#blockNumber ^= 1;
    let reply = await this.#exchange([header, ...information]);
    while (reply[0] === 0xf2) {
      reply = await this.#exchange([...reply]);
    }
    return reply[0] === header ? reply.subarray(1) : Promise.reject(new Error('The tag is out of step.'));
  }

  /** @param {number[]} frame */
  async #exchange(frame) {
    if (!this.#socket) {
      throw new Error('The field is off.');
    }
    this.#socket.send(`106B ${Buffer.from(frame).toString('hex')}`, this.#port, '127.0.0.1');
    const [reply] = await once(this.#socket, 'message', { signal: AbortSignal.timeout(APDU_MS) });
    return Buffer.from(String(reply).split(' ')[1], 'hex');
  }
}
