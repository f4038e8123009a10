import { LiquerError } from '../../base/errors';
import type { DataFrame } from '../../dataframe/dataframe';
import { requireNumbers } from '../../dataframe/verbs/group';
import type { Attributes } from '../../protocol/figure';
import type { Request } from '../layer';
import type { DrawnColumn } from './left-out';
import type { Value } from '../scale';
import { columnAt } from './values';

export function errorColumns(frame: DataFrame, { errors = [], columns }: Request): DrawnColumn[] {
  if (errors.length > 0 && columns.length !== 2)
    throw new LiquerError('The option error needs exactly one Y column');
  return errors.map(name => {
    const field = frame.field(name);
    requireNumbers(field, 'An error bar');
    return { field, isOptional: true, notePrefix: 'No error bar' };
  });
}

/** Call when a mark stands for several rows: there is no one right way to combine their errors. */
export function refuseRepeats({ errors, columns: [x] }: Request): void {
  if (errors)
    throw new LiquerError(`Error bars need one row for each value of "${x}". Summarize first.`);
}

/** A trace's error bars, from the last values of its rows. */
export function errorBars(rows: readonly Value[][], { errors }: Request): Attributes {
  if (!errors) return {};
  const [below, above] = errors.map((_, index) =>
    columnAt(rows, (rows[0]?.length ?? 0) - errors.length + index)
  );
  const sides = above ? { array: above, symmetric: false, arrayminus: below } : { array: below };
  return { error_y: { type: 'data', thickness: 1.2, ...sides } };
}
