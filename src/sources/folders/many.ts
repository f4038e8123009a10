// Reads a number of files, a few at a time, and stacks them into one table.
import type { DataFrame } from '../../dataframe/dataframe';
import { concat } from '../../dataframe/verbs/concat';
import type { FileRequest } from '../../dataset/catalogue';
import { columnOf } from '../../plan/column';
import { literal } from '../../plan/expression';
import { LiquerError } from '../../base/errors';
import { currentScope } from '../../runtime/scope';

/** Reads the folder's file at a position. The columns named in `asText` stay as the file spelt them. */
export type FileReader = (index: number, asText?: readonly string[]) => Promise<DataFrame>;

/** A longer union would pass DuckDB's limit on nesting. */
const MAX_FILES_PER_UNION = 100;
const MAX_CONCURRENT_READS = 8;

export const textColumns = ({ columns }: DataFrame): string[] =>
  columns.flatMap(({ name, type }) => (type === 'text' ? name : []));

/**
 * Files as one table, with types that hold all their values. If a column is text in one file and
 * numbers or dates in another, the latter is read again as text, to keep its spelling.
 */
export async function readTogether(
  indexes: readonly number[],
  read: FileReader
): Promise<DataFrame> {
  const frames = await readEach(indexes, read);
  const united = await combineInGroups(frames, concat);
  const texts = textColumns(united);
  const isConverted = frames.some(({ columns }) =>
    columns.some(({ name, type }) => type !== 'text' && texts.includes(name))
  );
  return isConverted
    ? combineInGroups(await readEach(indexes, index => read(index, texts)), concat)
    : united;
}

/** A list of files, folders or patterns as one table. */
export function readListed(
  locations: readonly string[],
  request: FileRequest,
  open: (location: string, request: FileRequest) => Promise<DataFrame>
): Promise<DataFrame> {
  if (locations.length === 1) return open(locations[0], request);
  const [format = '', ...options] = request.reading;
  return readTogether([...locations.keys()], async (index, asText = []) => {
    const rows = await open(locations[index], request);
    const typed = rows.columns.filter(({ name, type }) => type !== 'text' && asText.includes(name));
    if (typed.length === 0) return rows;
    const reading = [format, ...options, ...typed.flatMap(({ name }) => ['text', name])];
    return open(locations[index], { ...request, reading });
  });
}

/** A file's rows with its path in the column `name`, if one is asked for. */
export function withPath(rows: DataFrame, name: string | undefined, path: string): DataFrame {
  if (name === undefined) return rows;
  if (rows.columns.some(column => column.name.toLowerCase() === name.toLowerCase()))
    throw new LiquerError(
      `${path} has a column "${name}" already. Give another name, as in filename = 'source'.`
    ).withFinding({ code: 'filename-column-exists', file: path, column: name });
  return rows.project([
    ...rows.fields,
    { column: columnOf(name, 'VARCHAR'), value: literal(path) }
  ]);
}

/** Call `read` for each index, a few at a time, and report progress. */
export async function readEach<T>(
  indexes: readonly number[],
  read: (index: number) => Promise<T>
): Promise<T[]> {
  const results: T[] = [];
  for (let done = 0; done < indexes.length; done += MAX_CONCURRENT_READS) {
    currentScope().onProgress?.({ done, total: indexes.length, message: 'Reading files' });
    results.push(
      ...(await Promise.all(
        indexes.slice(done, done + MAX_CONCURRENT_READS).map(index => read(index))
      ))
    );
  }
  return results;
}

/** Apply `join` to any number of frames. Many are first joined in groups, each stored as a table. */
export async function combineInGroups(
  frames: DataFrame[],
  join: (frames: DataFrame[]) => DataFrame | Promise<DataFrame>
): Promise<DataFrame> {
  if (frames.length <= MAX_FILES_PER_UNION) return join(frames);
  const groups: DataFrame[] = [];
  for (let at = 0; at < frames.length; at += MAX_FILES_PER_UNION)
    groups.push(await (await join(frames.slice(at, at + MAX_FILES_PER_UNION))).materialize());
  return combineInGroups(groups, join);
}
