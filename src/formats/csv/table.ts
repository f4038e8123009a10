// The columns of one or more delimited files as one table, matched by name.
import type { TextRow } from '../../dataframe/database';
import type { ReadOptions } from '../../dataframe/read-options';
import type { TextFormat, TextSchema } from '../columns/load';
import { SplittingScanner } from '../columns/scanner';
import { SAMPLE_ROWS } from '../inference/evidence';
import { finishTable, type Layout } from './header';
import { DelimitedSplitter, type DelimitedNotes } from './scanner';
import type { Dialect } from './tokenizer';

export interface DelimitedHead extends Pick<Layout, 'names' | 'unnamed'> {
  readonly dialect: Dialect;
  /** Its first rows, or none if other files give enough. */
  readonly rows: readonly TextRow[];
}

export const DELIMITED: TextFormat<DelimitedHead, DelimitedNotes> = {
  script: 'formats/csv/thread.js',
  scanner: setup => new SplittingScanner(setup, new DelimitedSplitter(setup.wasmModule)),
  schema
};

function schema(heads: readonly DelimitedHead[], options: ReadOptions): TextSchema<DelimitedNotes> {
  const columns = new Map<string, { index: number; isUnnamed: boolean; sampled: number }>();
  const sample: TextRow[] = [];
  for (const { names, unnamed, rows } of heads) {
    const own = names.map((name, at) => {
      if (!columns.has(name))
        columns.set(name, { index: columns.size, isUnnamed: unnamed[at], sampled: 0 });
      return columns.get(name)!;
    });
    const wanted = SAMPLE_ROWS - Math.min(...own.map(column => column.sampled));
    const taken = rows.slice(0, Math.max(0, wanted));
    own.forEach(column => (column.sampled += taken.length));
    for (const row of taken) {
      const placed: TextRow[number][] = [];
      own.forEach(({ index }, at) => (placed[index] = row[at]));
      sample.push(placed);
    }
  }
  const separators = [...new Set(heads.map(({ dialect }) => dialect.separator))];
  const unnamed = [...columns.values()].map(column => column.isUnnamed);
  return {
    sample: {
      columns: [...columns.keys()].map(name => ({ name, key: name })),
      sample,
      // A semicolon casts most doubt on the decimal mark, so any file's counts.
      separator: separators.includes(';') ? ';' : separators[0],
      normalizesText: heads[0].dialect.trims,
      options
    },
    separators,
    finish: frame =>
      finishTable(frame, { unnamed: frame.columns.map((_, index) => unnamed[index] ?? false) })
  };
}
