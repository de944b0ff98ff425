// Numbers and errors, as people read them.

import {withLabels} from './field_names.js';

/** @param {number | string} value */
export const count = (value) => Number(value).toLocaleString('en-US');

/** @param {number} value @param {number} [digits] */
export const decimal = (value, digits = 3) =>
  value.toLocaleString('en-US', {maximumSignificantDigits: digits});

/** @param {number} value */
export const cost = (value) => Math.abs(value) < 1 ?
  decimal(value) :
  value.toLocaleString('en-US', {maximumFractionDigits: 2});

/** @param {number} seconds */
export function duration(seconds) {
  if (seconds === 0) return '0';
  if (seconds < 1e-3) return `${decimal(seconds * 1e6)} µs`;
  return seconds < 1 ? `${decimal(seconds * 1e3)} ms` : `${decimal(seconds)} s`;
}

/** @param {number} size */
export function bytes(size) {
  const power = Math.min(3, Math.floor(Math.log2(size || 1) / 10));
  return `${decimal(size / 1024 ** power)} ${['B', 'KiB', 'MiB', 'GiB'][power]}`;
}

/** The API's message, which starts in lower case, as a sentence. @param {unknown} error */
export function explain(error) {
  const text = withLabels(error instanceof Error ? error.message : String(error));
  // A leading file or field name keeps its case.
  const sentence = /^[a-z]+ /.test(text) ? text[0].toUpperCase() + text.slice(1) : text;
  return sentence.endsWith('.') ? sentence : `${sentence}.`;
}
