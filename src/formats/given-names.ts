// The option `names`. Readers of text apply it before they type the columns, so that other options
// and their warnings use the new names.
import { LiquerError } from '../base/errors';
import type { DataFrame } from '../dataframe/dataframe';
import type { ReadOptions } from '../dataframe/read-options';
import { uniqueNames } from '../plan/column';
import type { Log } from '../runtime/log';
import { FILE_NUMBER } from './columns/file-numbers';

type Given = Pick<ReadOptions, 'names'>;

export const ownNames = ({ columns }: DataFrame): string[] =>
  columns.flatMap(({ name }) => (name === FILE_NUMBER.name ? [] : name));

/** The given names by position. Where one is empty or lacking, the column keeps its own. */
export const givenNames = (own: readonly string[], { names = [] }: Given): string[] =>
  uniqueNames(own.map((name, column) => names[column] || name));

/**
 * Refuse more names than there are columns, and warn of fewer, since they may then be shifted.
 * @param named How many of the columns need a name: those up to the last that has one.
 */
export function checkNameCount(
  own: readonly string[],
  { names }: Given,
  file: string,
  log: Log,
  named = own.length
): void {
  if (!names) return;
  const counts = `${file} has ${own.length} column(s), but the option names gives ${names.length}.`;
  if (names.length > own.length)
    throw new LiquerError(counts).withFinding({ code: 'too-many-names', file });
  if (names.length < named)
    log.warn(
      `${counts} The columns from "${own[names.length]}" on keep their names. An empty name, as in names=a,,c, says that one should.`,
      { code: 'too-few-names', file }
    );
}

/** For a table whose types do not depend on its names. */
export function withGivenNames(
  frame: DataFrame,
  options: Given,
  file: string,
  log: Log
): DataFrame {
  if (!options.names) return frame;
  const own = ownNames(frame);
  checkNameCount(own, options, file, log);
  return frame.withNames(givenNames(own, options));
}
