// Times of day, durations and the rarer instants. All keep their text; plan/meaning.ts reads it.
import { speltColumn, type Column, type ColumnType } from '../../plan/column';
import type { Spelling } from './spelling';

const SIXTY = '[0-5]\\d';
const SECONDS = `${SIXTY}(?:\\.\\d{1,9})?`;
const HOUR = '(?:[01]?\\d|2[0-3])';
const PADDED_CLOCK = `(?:[01]\\d|2[0-3]):${SIXTY}(?::${SECONDS})?`;
const LEAP_YEAR = '(?:\\d\\d(?:0[48]|[2468][048]|[13579][26])|(?:[02468][048]|[13579][26])00)';
const DAY =
  '(?:\\d{4}-(?:(?:0[1-9]|1[0-2])-(?:0[1-9]|1\\d|2[0-8])|(?:0[13-9]|1[0-2])-(?:29|30)|(?:0[13578]|1[02])-31)' +
  `|${LEAP_YEAR}-02-29)`;
const COUNT = '\\d{1,6}';
const SPAN = `${COUNT}:${SIXTY}:${SECONDS}`;
const DAYS = `-?${COUNT} days?`;
const [HOURS, MINUTES, REST] = [`${COUNT}H`, `${COUNT}M`, `${COUNT}(?:\\.\\d{1,6})?S`];
const PERIOD_TIME = `T(?:${HOURS}(?:${MINUTES})?(?:${REST})?|${MINUTES}(?:${REST})?|${REST})`;

function spelt(type: ColumnType, pattern: string, more: Partial<Column> = {}): Spelling {
  return {
    column: { ...speltColumn('', type), ...more },
    pattern,
    mayMatch: value => /^-?\d+[: ]|^\d{4}-.*:|^P[\dT]/.test(value),
    rules: { kind: 'spelt' },
    convert: text => text
  };
}

export const CLOCK_SPELLINGS: readonly Spelling[] = [
  spelt('instant', `${DAY}[T ]${PADDED_CLOCK}(?:Z| UTC| ?[-+](?:[01]\\d|2[0-3])(?::?${SIXTY})?)`),
  spelt('time', `${HOUR}:${SIXTY}:${SECONDS}`),
  spelt('time', `${HOUR}:${SIXTY}`),
  spelt('time', PADDED_CLOCK),
  spelt('time', `(?:0?[1-9]|1[0-2]):${SIXTY}(?::${SIXTY})? ?(?:[AP]M|[ap]m)`),
  // "3 days" alone is a number with a unit, which has a remark of its own.
  { ...spelt('duration', `-?${SPAN}|${DAYS}(?:,? [-+]?${SPAN})?`), codes: () => [DAYS] },
  { ...spelt('duration', `-?\\d{1,3}:${SIXTY}`), note: 'durations, taken as hours and minutes' },
  {
    ...spelt('duration', `-?\\d{1,3}:${SECONDS}`, { hasMinutesFirst: true }),
    note: 'durations, taken as minutes and seconds'
  },
  {
    ...spelt('duration', `-?(?:${SPAN}|\\d{1,3}:${SECONDS})`, { hasMinutesFirst: true }),
    note: 'values with one colon among others with two. They were taken as minutes and seconds',
    isDoubtful: true
  },
  {
    ...spelt('duration', `P(?:${COUNT}D|(?:${COUNT}D)?${PERIOD_TIME})`),
    codes: () => [`P${COUNT}D`]
  }
];
