// Turns a folder's listing into one table, reading as few of its files as the query allows.
import type { DataFrame } from '../../dataframe/dataframe';
import { parseReadOptions } from '../../dataframe/read-options';
import { fromTextRows } from '../../dataframe/text-rows';
import { FILE_NUMBER } from '../../formats/columns/file-numbers';
import { withGivenNames } from '../../formats/given-names';
import { readEach, readFiles } from '../../formats/together/read';
import { withoutFileNumbers, withPaths } from '../../formats/together/stack';
import { call, literal } from '../../plan/expression';
import type { Plan } from '../../plan/plan';
import { currentContext, type Context } from '../../engine/evaluation/context';
import { actionText } from '../../query/tree';
import type { Content } from '../../runtime/content';
import { HeldLog, replay, TO_CONSOLE, type HeldEntry } from '../../runtime/log';
import type { TableNeeds } from '../../dataset/source';
import { openLocation } from '../location';
import { snapshotOf } from './lakes';
import { lazyFolder, type FileReader } from './lazy';
import { Partitions } from './partitions';
import { tablePaths, type Listing, type Snapshot } from './table-files';

interface Folder extends Listing {
  /** The arguments of `df_from` after the path. */
  readonly reading: readonly string[];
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
  if (snapshot && paths.length === 0)
    return fromTextRows([], [...snapshot.partitions, ...snapshot.fields]);
  const place = folder.pattern ?? folder.location;
  const partitions = await (snapshot
    ? Partitions.fromSnapshot(snapshot)
    : Partitions.fromPaths(paths, context));
  const locations = paths.map(path => folder.location + path);
  const read = fileReader(place, locations, folder, context, partitions, snapshot);
  if (!partitions || (!needs && !folder.isCostly)) return read([...paths.keys()]);
  if (!needs) return lazyFolder(place, paths, partitions, read);

  // An SQL statement has said what it needs, so choose the files now. If it needs only the distinct
  // partition values, the paths answer that and no file is read.
  const names = partitions.columns.map(({ name }) => name.toLowerCase());
  const isListed = needs.distinctOver?.every(name => names.includes(name));
  const chosen = isListed ? [] : await partitions.matching(frame => needs.filter(frame));
  const rows = isListed
    ? partitions.frame
    : chosen.length > 0
      ? await read(chosen)
      : (await read([0])).slice(0, 0);
  const table = await rows.materialize();
  const madeBy = [{ place, request: `read ${chosen.length} of ${paths.length} files` }];
  return table.derive({ ...table.plan, madeBy } as Plan);
}

/** A list of files, folders and patterns as one table. A file has no listing. */
export async function readList(
  items: readonly (string | Listing)[],
  request: Pick<Folder, 'reading'>,
  context: Context
): Promise<DataFrame> {
  const [paths, locations]: string[][] = [[], []];
  const tables: DataFrame[] = [];
  const place = items
    .map(item => (typeof item === 'string' ? item : (item.pattern ?? item.location)))
    .join(', ');
  const readGathered = async (): Promise<void> => {
    if (paths.length === 0) return;
    const partitions = await Partitions.fromPaths(paths, context);
    const read = fileReader(place, locations.splice(0), request, context, partitions);
    tables.push(await read([...paths.splice(0).keys()]));
  };
  for (const item of items) {
    if (typeof item === 'string') {
      // The folders above a file that is named by itself give no partitions.
      paths.push('');
      locations.push(item);
    } else if (await snapshotOf(item, context)) {
      await readGathered();
      tables.push(await readFolder({ ...item, ...request, isCostly: false }, context));
    } else
      for (const path of tablePaths(item, request.reading[0], context)) {
        paths.push(path);
        locations.push(item.location + path);
      }
  }
  await readGathered();
  return tables.length === 1 ? tables[0] : tables[0].concat(...tables.slice(1));
}

function fileReader(
  place: string,
  locations: readonly string[],
  { reading: [format, ...pairs] }: Pick<Folder, 'reading'>,
  opener: Context,
  partitions?: Partitions,
  snapshot?: Snapshot
): FileReader {
  const { filename, ...given } = parseReadOptions(pairs);
  // A Delta table's columns are found by the names in its log, so they are renamed afterwards.
  const options = snapshot ? { ...given, names: undefined } : given;
  return async (files, asText = []) => {
    // A lazy folder may be read by a later step, or after its query has ended.
    const running = currentContext();
    const names = files.map(file => locations[file]);
    const contents = await readEach(files, file => openFile(locations[file], running ?? opener));
    const key = [opener.engine.cwd, place, files.length < locations.length && names[0]];
    let log = new HeldLog();
    let rows = await readFiles(contents, { name: place, key, format, options }, log);
    // Read these columns again as text. A cast would not give the file's spelling: 1.50 would be
    // 1.5.
    const typed = rows.columns.filter(({ name, type }) => type !== 'text' && asText.includes(name));
    if (typed.length > 0) {
      const text = [...(options.text ?? []), ...typed.map(({ name }) => name)];
      const request = { name: place, key, format, options: { ...options, text } };
      rows = await readFiles(contents, request, (log = new HeldLog()));
    }
    if (snapshot) rows = withGivenNames(withFields(rows, snapshot), given, place, log);
    rows = withPaths(rows, filename, names);
    const repeated = (await partitions?.repeatedIn(files, rows)) ?? [];
    // Delta matches names without case, so `withFields` has united such columns.
    const isMoot = ({ finding }: HeldEntry): boolean =>
      (snapshot && finding?.code === 'names-differ-in-case') ||
      repeated.some(name => name === finding?.column);
    replay(
      log.entries.filter(entry => !isMoot(entry)),
      running ?? TO_CONSOLE
    );
    return withoutFileNumbers(partitions?.prependValues(files, rows, repeated) ?? rows);
  };
}

/** An object in S3 is fetched by a sub-query, whose cached result spares later reads the download. */
async function openFile(location: string, context: Context): Promise<Content> {
  if (!location.startsWith('s3://')) return openLocation(location, context);
  return (await context.engine.evaluate(actionText('fetch', location))).data as Content;
}

/** The files' rows under the table's schema. A column that no file has yet is missing throughout. */
function withFields(rows: DataFrame, { fields }: Snapshot): DataFrame {
  const stated = fields.map(column => {
    const own = rows.fields.filter(
      field => field.column.name.toLowerCase() === column.name.toLowerCase()
    );
    if (own.length === 0) return { column, value: literal(null, column.sql) };
    const values = own.map(field => field.value);
    return {
      column: own[0].column,
      value: own.length > 1 ? call('coalesce', ...values) : values[0]
    };
  });
  return rows.project([...stated, rows.field(FILE_NUMBER.name)]);
}
