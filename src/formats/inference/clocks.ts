// Times of day, durations and the rarer instants. All keep their text; plan/meaning.ts reads it.
import { speltColumn, type Column, type ColumnType } from '../../plan/column';
import { IN_FILES } from '../../plan/time-spellings';
import type { Spelling } from './spelling';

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
  spelt('instant', IN_FILES.instant),
  spelt('time', IN_FILES.timeWithSeconds),
  spelt('time', IN_FILES.timeWithoutSeconds),
  spelt('time', IN_FILES.paddedTime),
  spelt('time', IN_FILES.twelveHourTime),
  // "3 days" alone is a number with a unit, which has a remark of its own.
  { ...spelt('duration', IN_FILES.duration), codes: () => [IN_FILES.days] },
  { ...spelt('duration', IN_FILES.hoursAndMinutes), note: 'durations, taken as hours and minutes' },
  {
    ...spelt('duration', IN_FILES.minutesAndSeconds, { hasMinutesFirst: true }),
    note: 'durations, taken as minutes and seconds'
  },
  {
    ...spelt('duration', IN_FILES.optionalHours, { hasMinutesFirst: true }),
    note: 'values with one colon among others with two. They were taken as minutes and seconds',
    isDoubtful: true
  },
  { ...spelt('duration', IN_FILES.isoDuration), codes: () => [IN_FILES.isoDays] }
];
