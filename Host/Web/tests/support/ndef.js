// The browser's part of Web NFC: NDEF bytes to records and back, for the kinds that the tests use. It shares nothing with the page.

/** @typedef {{ recordType: string, mediaType?: string, lang?: string, encoding?: string, data: number[] }} PlainRecord */

const URL_PREFIXES = ['', 'http://www.', 'https://www.', 'http://', 'https://'];

/** @param {string} text @returns {PlainRecord} */
export const textRecord = (text) => ({ recordType: 'text', lang: 'en', encoding: 'utf-8', data: [...Buffer.from(text)] });

/** @param {string} url @returns {PlainRecord} */
export const urlRecord = (url) => ({ recordType: 'url', data: [...Buffer.from(url)] });

/** @param {string} mediaType @param {string | Uint8Array} data @returns {PlainRecord} */
export const mimeRecord = (mediaType, data) => ({ recordType: 'mime', mediaType, data: [...Buffer.from(data)] });

/** @param {PlainRecord[]} records */
export function encode(records) {
  return Buffer.concat(records.map(({ recordType, mediaType = '', lang = '', data }, index) => {
    const [tnf, type, prefix] = /** @type {[number, string, number[]]} */ (
      { text: [1, 'T', [lang.length, ...Buffer.from(lang)]], url: [1, 'U', [0]], mime: [2, mediaType, []] }[recordType]);
    const payload = Buffer.from([...prefix, ...data]);
    const length = Buffer.alloc(payload.length < 256 ? 1 : 4);
    length.writeUIntBE(payload.length, 0, length.length);
    const header = tnf | (index === 0 ? 0x80 : 0) | (index === records.length - 1 ? 0x40 : 0) | (length.length === 1 ? 0x10 : 0);
    return Buffer.concat([Buffer.from([header, type.length]), length, Buffer.from(type), payload]);
  }));
}

/** Throws on a message that is cut short or runs on, as one read with a stale NLEN is. @param {Buffer} message @returns {PlainRecord[]} */
export function decode(message) {
  const lengthSize = message[0] & 0x10 ? 1 : 4;
  const start = 2 + lengthSize + message[1];
  const end = start + message.readUIntBE(2, lengthSize);
  const isLast = Boolean(message[0] & 0x40);
  if (end > message.length || isLast !== (end === message.length)) {
    throw new Error('The message is malformed.');
  }
  const type = message.toString('latin1', 2 + lengthSize, start);
  const payload = message.subarray(start, end);
  const record = (message[0] & 7) === 2 ? mimeRecord(type, payload)
    : type === 'U' ? urlRecord(URL_PREFIXES[payload[0]] + payload.subarray(1))
      : { ...textRecord(payload.toString('utf8', 1 + payload[0])), lang: payload.toString('latin1', 1, 1 + payload[0]) };
  return isLast ? [record] : [record, ...decode(message.subarray(end))];
}
