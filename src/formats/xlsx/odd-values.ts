// Numbers and dates that the loops' quick rules refuse.
import type { Machine } from '../columns/wasm';

const SECONDS_PER_DAY = 86_400;
const CLOCK = /^T?(?<hours>\d+):(?<minutes>\d\d)(?::(?<seconds>[\d.]+))?Z?$/;
const PERIOD =
  /^(?<sign>-)?P(?:(?<days>\d+)D)?T?(?:(?<hours>\d+)H)?(?:(?<minutes>\d+)M)?(?:(?<seconds>[\d.]+)S)?$/;
const MOMENT = /^\d{4}-\d\d-\d\d(T[\d:.]+)(Z|[-+]\d\d:?\d\d)?$/;

export function oddValueReaders(machine: Machine): Machine['onOddValue'] {
  return {
    number(text, out) {
      const value = Number(text.replace(/^([-+]?)inf$/i, '$1Infinity'));
      machine.bytes.writeDoubleLE(value, out);
      // What is no number stays the text that it is.
      const isText = Number.isNaN(value) && !/^-?nan$/i.test(text);
      return isText ? 0 : machine.bytes.write(String(value), out + 8, 'latin1');
    },
    moment(text, out) {
      const span = (CLOCK.exec(text) ?? PERIOD.exec(text))?.groups;
      const moment = MOMENT.exec(text);
      const ms = moment ? Date.parse(moment[2] ? text : `${text}Z`) : NaN;
      machine.bytes.writeDoubleLE((span ? secondsOf(span) : ms / 1000) / SECONDS_PER_DAY, out);
      return Number(!span);
    }
  };
}

function secondsOf(span: Partial<Record<string, string>>): number {
  const { sign, days = 0, hours = 0, minutes = 0, seconds = 0 } = span;
  return (sign ? -1 : 1) * (((+days * 24 + +hours) * 60 + +minutes) * 60 + +seconds);
}
