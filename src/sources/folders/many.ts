import type { DataFrame } from '../../dataframe/dataframe';
import { concat } from '../../dataframe/verbs/concat';
import { currentScope } from '../../runtime/scope';

/** Reads the folder's file at a position. The columns named in `asText` stay as the file spelt them. */
export type FileReader = (index: number, asText?: readonly string[]) => Promise<DataFrame>;

/** A longer union would pass DuckDB's limit on nesting. */
const FILES_PER_UNION = 100;
const READ_AT_ONCE = 8;

export const textColumns = ({ columns }: DataFrame): string[] =>
  columns.flatMap(({ name, type }) => (type === 'text' ? name : []));

/** Files as one table, with the types that hold all their values. */
export async function readTogether(
  indexes: readonly number[],
  read: FileReader
): Promise<DataFrame> {
  const frames = await readEach(indexes, read);
  const united = await unite(frames, concat);
  const texts = textColumns(united);
  const isConverted = frames.some(({ columns }) =>
    columns.some(({ name, type }) => type !== 'text' && texts.includes(name))
  );
  return isConverted ? unite(await readEach(indexes, index => read(index, texts)), concat) : united;
}

export async function readEach(
  indexes: readonly number[],
  read: (index: number) => Promise<DataFrame>
): Promise<DataFrame[]> {
  const frames: DataFrame[] = [];
  for (let done = 0; done < indexes.length; done += READ_AT_ONCE) {
    currentScope().onProgress?.({ done, total: indexes.length, message: 'Reading files' });
    frames.push(
      ...(await Promise.all(indexes.slice(done, done + READ_AT_ONCE).map(index => read(index))))
    );
  }
  return frames;
}

export async function unite(
  frames: DataFrame[],
  join: (frames: DataFrame[]) => DataFrame | Promise<DataFrame>
): Promise<DataFrame> {
  if (frames.length <= FILES_PER_UNION) return join(frames);
  const groups: DataFrame[] = [];
  for (let at = 0; at < frames.length; at += FILES_PER_UNION)
    groups.push(await (await join(frames.slice(at, at + FILES_PER_UNION))).materialize());
  return unite(groups, join);
}
