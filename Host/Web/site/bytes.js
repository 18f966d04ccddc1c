/** @typedef {Uint8Array<ArrayBuffer>} Bytes */

/** @param {ArrayBufferView} [view] @returns {Bytes} A copy. */
export const bytesOf = (view) => (view ? new Uint8Array(view.buffer, view.byteOffset, view.byteLength).slice() : new Uint8Array());

/** @param {Bytes} bytes */
export const viewOf = (bytes) => new DataView(bytes.buffer, bytes.byteOffset, bytes.length);

/** @param {Bytes} bytes */
export const hex = (bytes, separator = '') => Array.from(bytes, (byte) => byte.toString(16).padStart(2, '0')).join(separator);

/** @param {number} count */
export const sizeText = (count) => (count < 1024 ? `${count} ${count === 1 ? 'byte' : 'bytes'}` : `${(count / 1024).toFixed(1)} KB`);
