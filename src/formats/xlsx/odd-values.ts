// Parses the numbers and ISO dates that assembly/sheet-values.ts cannot; see `oddNumber` and
// `oddMoment` there.
import type { WasmInstance } from '../columns/wasm';

const SECONDS_PER_DAY = 86_400;
const ISO_TIME = /^T?(?<hours>\d+):(?<minutes>\d\d)(?::(?<seconds>[\d.]+))?Z?$/;
const ISO_DURATION =
  /^(?<sign>-)?P(?:(?<days>\d+)D)?T?(?:(?<hours>\d+)H)?(?:(?<minutes>\d+)M)?(?:(?<seconds>[\d.]+)S)?$/;
const ISO_DATE_TIME = /^\d{4}-\d\d-\d\d(T[\d:.]+)(Z|[-+]\d\d:?\d\d)?$/;

export function oddValueReaders(wasm: WasmInstance): WasmInstance['onOddValue'] {
  return {
    number(text, out) {
      const value = Number(text.replace(/^([-+]?)inf$/i, '$1Infinity'));
      wasm.bytes.writeDoubleLE(value, out);
      // A length of 0 tells the caller that this is no number, and stays text.
      const isText = Number.isNaN(value) && !/^-?nan$/i.test(text);
      return isText ? 0 : wasm.bytes.write(String(value), out + 8, 'latin1');
    },
    moment(text, out) {
      const span = (ISO_TIME.exec(text) ?? ISO_DURATION.exec(text))?.groups;
      const moment = ISO_DATE_TIME.exec(text);
      // `Date.parse` stops at the third digit of a fraction.
      const rest = Number(`0.${/\.\d{3}(\d+)/.exec(text)?.[1] ?? 0}`);
      const ms = moment ? Date.parse(moment[2] ? text : `${text}Z`) + rest : NaN;
      wasm.bytes.writeDoubleLE((span ? secondsOf(span) : ms / 1000) / SECONDS_PER_DAY, out);
      return Number(!span);
    }
  };
}

function secondsOf(span: Partial<Record<string, string>>): number {
  const { sign, days = 0, hours = 0, minutes = 0, seconds = 0 } = span;
  return (sign ? -1 : 1) * (((+days * 24 + +hours) * 60 + +minutes) * 60 + +seconds);
}
