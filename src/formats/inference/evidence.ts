// The steps on either side of inference.ts: from a format's sample to the evidence about each
// column, and from the chosen readings to columns and what is logged about them.
import { LiquerError } from '../../base/errors';
import { didYouMean } from '../../base/suggest';
import type { TextRow } from '../../dataframe/database';
import type { ReadOptions } from '../../dataframe/read-options';
import { columnOf, type Column, textBackedColumn } from '../../plan/column';
import type { Log } from '../../runtime/log';
import {
  ALL_SPELLINGS,
  type ColumnEvidence,
  type ColumnReading,
  type FileTraits
} from './inference';
import { remarkOn, remarkOnPoints, remarkOnSerialDates } from './remarks';
import type { Spelling } from './spelling';

/** What a format says about a column before its values are looked at. */
export interface ColumnHint {
  readonly name: string;
  /** The key of its values, in a format such as JSON that does not find them by position. */
  readonly key?: string;
  /** The SQL type, where the format states it. */
  readonly declared?: string;
  /** All its values are lists or objects, as JSON text. */
  readonly isNested?: boolean;
  /**
   * Its cells are integers and texts, so the spreadsheet did not take a value with a point as a
   * number.
   */
  readonly hasPointsAsText?: boolean;
  /** The spellings to try. By default, all. */
  readonly candidates?: readonly Spelling[];
}

/** What is known of a table's text before all of it is read. */
export interface TextSample extends FileTraits {
  readonly columns: readonly ColumnHint[];
  /** Some of the rows, for the first guess. */
  readonly sample: readonly TextRow[];
  /** Whether to normalize text to Unicode's NFC, which joins accents to their letters. */
  readonly normalizesText: boolean;
}

export const SAMPLE_ROWS = 2000;

export function staysText({ options }: FileTraits, { name }: ColumnHint): boolean {
  return options.text?.some(kept => kept === '*' || kept === name) ?? false;
}

export function checkTextOption(options: ReadOptions, columns: readonly { name: string }[]): void {
  const names = columns.map(column => column.name);
  const unknown = options.text?.find(kept => kept !== '*' && !names.includes(kept));
  if (unknown !== undefined)
    throw new LiquerError(
      `No column "${unknown}" to keep as text.${didYouMean(unknown, names)}`
    ).withFinding({ code: 'unknown-text-column', column: unknown });
}

export function gatherEvidence(source: TextSample): ColumnEvidence[] {
  checkTextOption(source.options, source.columns);
  return source.columns.map((column, index) => {
    const values = new Set<string>();
    for (const row of source.sample) if (row[index] != null) values.add(row[index]);
    source.options.missing?.forEach(word => values.delete(word));
    const candidates =
      column.declared || staysText(source, column) ? [] : (column.candidates ?? ALL_SPELLINGS);
    return { name: column.name, values, candidates };
  });
}

/**
 * Make the columns from their readings, and log what was guessed.
 * @param nonDataTexts The texts in rows that another warning says may not be data.
 */
export function finishColumns(
  source: TextSample,
  evidence: ColumnEvidence[],
  readings: ColumnReading[],
  log: Log,
  nonDataTexts?: ReadonlySet<string | null>
): Column[] {
  return source.columns.map((hint, index) => {
    if (staysText(source, hint)) return columnOf(hint.name, 'VARCHAR');
    if (hint.isNested) return textBackedColumn(hint.name, 'json');
    if (hint.declared) {
      if (hint.declared !== 'VARCHAR')
        remarkOnSerialDates(hint.name, [...evidence[index].values], log);
      return columnOf(hint.name, hint.declared);
    }
    remarkOn(evidence[index], readings[index], source.options, log, nonDataTexts);
    if (hint.hasPointsAsText && readings[index].spelling?.rules.kind === 'float')
      remarkOnPoints(evidence[index], log);
    return { ...(readings[index].spelling?.column ?? columnOf('', 'VARCHAR')), name: hint.name };
  });
}
