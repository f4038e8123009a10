import type { DataFrame } from '../../dataframe/dataframe';
import type { ColumnInfo } from '../../protocol/outputs';
import { cellsOf } from '../display/views';

const SAMPLE_CELLS = 150_000;
const MIN_ROWS = 200;
const VALUE_LENGTH = 60;

export interface SampledColumn extends ColumnInfo {
  /** The different values, as text. */
  readonly values: ReadonlySet<string>;
  /** How many rows have a value. */
  readonly present: number;
}

/** The values in a table's first rows: enough for a suggestion, and quick at any size. */
export async function sampleOf(
  frame: DataFrame
): Promise<{ rows: number; columns: SampledColumn[] }> {
  const width = frame.columns.length;
  if (width === 0) return { rows: 0, columns: [] };
  const rows = Math.max(MIN_ROWS, Math.floor(SAMPLE_CELLS / width));
  const cells = await cellsOf(frame, { row: 0, rows, column: 0, columns: width }, VALUE_LENGTH);
  const columns = frame.columns.map(({ name, type }, index) => {
    const present = cells.map(row => row[index]).filter(value => value !== null);
    return { name, type, values: new Set(present), present: present.length };
  });
  return { rows: cells.length, columns };
}
