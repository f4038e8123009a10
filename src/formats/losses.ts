// Warnings for what a Parquet or Arrow file holds, and a dataframe's types cannot.
import type { Log } from '../runtime/log';

const LOSSES = {
  'nanoseconds-cut': 'has nanoseconds, which are cut to microseconds.',
  'time-of-day-cut': 'is of dates, but has times of day, which are dropped.',
  'category-order-lost':
    'has ordered categories, but is sorted and compared by its values, not in their order.',
  'duration-unit-lost': 'has durations inside it, which are read as plain counts of their unit.'
};

export type Loss = keyof typeof LOSSES;

/** Reports a loss in a column of one file. */
export type LossReporter = (column: string, loss: Loss, reason?: string) => void;

export function lossReporter(file: string, log: Log): LossReporter {
  return (column, code, reason = '') =>
    log.warn(`${file}: column "${column}" ${LOSSES[code]} ${reason}`.trimEnd(), {
      code,
      file,
      column
    });
}
