// Recognizes columns of times of day, durations and the rarer spellings of instants. Their values
// are stored as text, which plan/meaning.ts parses when they are compared.
import { textBackedColumn, type Column, type ColumnType } from '../../plan/column';
import { IN_FILES } from '../../plan/time-spellings';
import type { Spelling } from './spelling';

function textSpelling(type: ColumnType, pattern: string, more: Partial<Column> = {}): Spelling {
  return {
    column: { ...textBackedColumn('', type), ...more },
    pattern,
    mayMatch: value => /^-?\d+[: ]|^\d{4}-.*:|^P[\dT]/.test(value),
    rules: { kind: 'spelt' },
    convert: text => text
  };
}

export const CLOCK_SPELLINGS: readonly Spelling[] = [
  textSpelling('instant', IN_FILES.instant),
  textSpelling('time', IN_FILES.timeWithSeconds),
  textSpelling('time', IN_FILES.timeWithoutSeconds),
  textSpelling('time', IN_FILES.paddedTime),
  textSpelling('time', IN_FILES.twelveHourTime),
  // A column of only values such as "3 days" is left as numbers with a unit, which get their own
  // remark.
  { ...textSpelling('duration', IN_FILES.duration), codes: () => [IN_FILES.days] },
  {
    ...textSpelling('duration', IN_FILES.hoursAndMinutes),
    note: 'durations, taken as hours and minutes'
  },
  {
    ...textSpelling('duration', IN_FILES.minutesAndSeconds, { hasMinutesFirst: true }),
    note: 'durations, taken as minutes and seconds'
  },
  {
    ...textSpelling('duration', IN_FILES.optionalHours, { hasMinutesFirst: true }),
    note: 'values with one colon among others with two. They were taken as minutes and seconds',
    isDoubtful: true
  },
  { ...textSpelling('duration', IN_FILES.isoDuration), codes: () => [IN_FILES.isoDays] }
];
