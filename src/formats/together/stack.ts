// Stacks tables that were read apart, such as a folder's CSV files and its workbooks.
import path from 'node:path';
import { LiquerError } from '../../base/errors';
import type { DataFrame } from '../../dataframe/dataframe';
import { concat } from '../../dataframe/verbs/concat';
import { sortByValues } from '../../dataframe/verbs/order';
import { columnOf } from '../../plan/column';
import { binary, call, integer, literal, type Expression } from '../../plan/expression';
import { FILE_NUMBER } from '../columns/file-numbers';

/** A longer union would pass DuckDB's limit on nesting. */
const MAX_FRAMES_PER_UNION = 100;

/** Some of a table's files, which are read in one go. */
export interface Part {
  /** Their positions among all the files, in order. */
  readonly files: readonly number[];
  /** Their rows, with `FILE_NUMBER` counting within the part. */
  readonly frame: DataFrame;
  /** Reads them again, with these columns as the files spell them. */
  reread?(asText: readonly string[]): Promise<DataFrame>;
}

/** For each row, the one of `values` that belongs to its file. */
export function valueByFile(frame: DataFrame, values: readonly Expression[]): Expression {
  if (values.length === 1) return values[0];
  const place = binary(frame.field(FILE_NUMBER.name).value, '+', integer(1));
  return call('list_extract', { kind: 'call', name: 'list_value', values }, place);
}

/** Rows with the path of their file in a last column `name`, if one is asked for. */
export function withPaths(
  rows: DataFrame,
  name: string | undefined,
  paths: readonly string[]
): DataFrame {
  if (name === undefined) return rows;
  if (rows.columns.some(column => column.name.toLowerCase() === name.toLowerCase()))
    throw new LiquerError(
      `${paths[0]}${paths.length > 1 ? ' or a later file' : ''} has a column "${name}" already. Give the option filename another name, such as source.`
    ).withFinding({ code: 'filename-column-exists', file: paths[0], column: name });
  const value = valueByFile(
    rows,
    paths.map(file => literal(file.replaceAll(path.sep, '/')))
  );
  return rows.project([...rows.fields, { column: columnOf(name, 'VARCHAR'), value }]);
}

export const withoutFileNumbers = (frame: DataFrame): DataFrame =>
  frame.project(frame.fields.filter(({ column }) => column.name !== FILE_NUMBER.name));

/** The frame with this column at its end, where stacking may have put others after it. */
export const withLast = (frame: DataFrame, name: string): DataFrame =>
  frame.project(
    frame.fields.toSorted((a, b) => Number(a.column.name === name) - Number(b.column.name === name))
  );

/** One file's rows as a part's frame. */
export const asOnlyFile = (frame: DataFrame): DataFrame =>
  frame.project([...frame.fields, { column: FILE_NUMBER, value: integer(0) }]);

/**
 * The parts as one table in the order of the files, with types that hold all their values. A column
 * that is text in one part is read as text in all, since a cast would turn 1.50 into 1.5.
 */
export async function stackParts(parts: readonly Part[]): Promise<DataFrame> {
  if (parts.length === 1) return parts[0].frame;
  const frames = parts.map(part => renumbered(part.frame, part.files));
  let united = await concatInGroups(frames);
  const texts = new Set(united.columns.flatMap(({ name, type }) => (type === 'text' ? name : [])));
  let isReread = false;
  for (const [index, { frame, files, reread }] of parts.entries()) {
    const typed = frame.columns.filter(({ name, type }) => type !== 'text' && texts.has(name));
    if (typed.length === 0 || !reread) continue;
    frames[index] = renumbered(await reread(typed.map(({ name }) => name)), files);
    isReread = true;
  }
  if (isReread) united = await concatInGroups(frames);
  if (parts.flatMap(part => part.files).every((file, index) => file === index)) return united;
  return sortByValues(united, [{ value: united.field(FILE_NUMBER.name).value, descending: false }]);
}

function renumbered(frame: DataFrame, files: readonly number[]): DataFrame {
  const value = valueByFile(frame, files.map(integer));
  return frame.project(
    frame.fields.map(field =>
      field.column.name === FILE_NUMBER.name ? { ...field, value } : field
    )
  );
}

/** Many frames are first stacked in groups, each stored as a table. */
async function concatInGroups(frames: DataFrame[]): Promise<DataFrame> {
  if (frames.length <= MAX_FRAMES_PER_UNION) return concat(frames);
  const groups: DataFrame[] = [];
  for (let at = 0; at < frames.length; at += MAX_FRAMES_PER_UNION)
    groups.push(await (await concat(frames.slice(at, at + MAX_FRAMES_PER_UNION))).materialize());
  return concatInGroups(groups);
}
