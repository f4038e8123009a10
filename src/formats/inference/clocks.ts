// Times of day, durations and the rarer instants. All keep their text; plan/meaning.ts reads it.
import { speltColumn, type Column, type ColumnType } from '../../plan/column';
import { IN_FILES } from '../../plan/time-spellings';
import type { Spelling } from './spelling';

function textSpelling(type: ColumnType, pattern: string, more: Partial<Column> = {}): Spelling {
  return {
    column: { ...speltColumn('', type), ...more },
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
  // "3 days" alone is a number with a unit, which has a remark of its own.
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
