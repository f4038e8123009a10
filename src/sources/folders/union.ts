// Turns a folder's listing into one table, reading as few of its files as the query allows.
import type { DataFrame } from '../../dataframe/dataframe';
import { fromTextRows } from '../../dataframe/text-rows';
import { columnOf } from '../../plan/column';
import { literal } from '../../plan/expression';
import type { Plan } from '../../plan/plan';
import type { Context } from '../../engine/evaluation/context';
import { actionText } from '../../query/tree';
import type { TableNeeds } from '../../dataset/source';
import { snapshotOf } from './lakes';
import { lazyFolder } from './lazy';
import { readTogether, withPath, type FileReader } from './many';
import { Partitions } from './partitions';
import { tablePaths, type Listing, type Snapshot } from './table-files';
import { FileQueries } from './warnings';

interface Folder extends Listing {
  /** The arguments of `df_from` after the path. */
  readonly reading: readonly string[];
  /** A column to add, with the path of each row's file. */
  readonly fileColumn?: string;
  /** Reading every file just to find the column types would be too slow. */
  readonly isCostly: boolean;
}

/** A folder's files as one table, in the order of their paths. */
export async function readFolder(
  folder: Folder,
  context: Context,
  needs?: TableNeeds
): Promise<DataFrame> {
  const snapshot = await snapshotOf(folder, context);
  const paths = snapshot?.paths ?? tablePaths(folder, folder.reading[0], context);
  if (snapshot && paths.length === 0) {
    const others = snapshot.fields.map(({ name, column }) => column ?? columnOf(name, 'VARCHAR'));
    return fromTextRows([], [...snapshot.partitions, ...others]);
  }
  const place = folder.pattern ?? folder.location;
  const partitions = await (snapshot
    ? Partitions.fromSnapshot(snapshot)
    : Partitions.fromPaths(paths, context));
  const queries = new FileQueries(context.engine);
  const read: FileReader = async (index, asText = []) => {
    const file = folder.location + paths[index];
    const [format = '', ...options] = folder.reading;
    const load = async (...more: string[]): Promise<DataFrame> => {
      const reading =
        format || options.length + more.length > 0 ? [format, ...options, ...more] : [];
      return (await queries.evaluate(file, actionText('df_from', file, ...reading))).get();
    };
    let rows = await load();
    // Read these columns again as text. A cast would not give the file's spelling: 1.50 would be
    // 1.5.
    const typed = rows.columns.filter(({ name, type }) => type !== 'text' && asText.includes(name));
    if (typed.length > 0) rows = await load(...typed.flatMap(({ name }) => ['text', name]));
    if (snapshot) rows = withFields(rows, snapshot);
    rows = withPath(rows, folder.fileColumn, file);
    return partitions?.prependValues(index, rows) ?? rows;
  };
  const report = (): void => queries.report();
  if (!partitions || (!needs && !folder.isCostly))
    return readTogether([...paths.keys()], read).finally(report);
  if (!needs) return lazyFolder(place, paths, partitions, read, report).finally(report);

  // An SQL statement has said what it needs, so choose the files now. If it needs only the distinct
  // partition values, the paths answer that and no file is read.
  const names = partitions.columns.map(({ name }) => name.toLowerCase());
  const isListed = needs.distinctOver?.every(name => names.includes(name));
  const chosen = isListed ? [] : await partitions.matching(frame => needs.filter(frame));
  const rows = isListed
    ? partitions.frame
    : chosen.length > 0
      ? await readTogether(chosen, read)
      : (await read(0)).slice(0, 0);
  queries.report();
  const table = await rows.materialize();
  const madeBy = [{ place, request: `read ${chosen.length} of ${paths.length} files` }];
  return table.derive({ ...table.plan, madeBy } as Plan);
}

/**
 * A file's rows under the table's schema. Columns added since the file was written are filled with
 * nulls.
 */
function withFields(rows: DataFrame, { fields }: Snapshot): DataFrame {
  return rows.project(
    fields.flatMap(
      ({ name, column }) =>
        rows.fields.find(field => field.column.name.toLowerCase() === name.toLowerCase()) ??
        (column ? { column, value: literal(null, column.sql) } : [])
    )
  );
}
