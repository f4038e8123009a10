// Reads the files of a `read_csv` call, or the like, with our own readers. What they have no option
// for, such as column names, types and date formats, is applied afterwards by a query.
import { quote, quoteName } from '../../dialects/duckdb/quoting';
import type { DataFrame } from '../../dataframe/dataframe';
import { parseReadOptions, SHEET_COLUMN, stacksSheets } from '../../dataframe/read-options';
import { withLast } from '../../formats/together/stack';
import { LiquerError } from '../../base/errors';
import { didYouMean } from '../../base/suggest';
import type { FileRequest } from '../catalogue';
import { matchName, type TableNeeds } from '../source';
import type { ReaderCall } from './reader-calls';

interface ReaderTools {
  open(request: FileRequest): Promise<DataFrame>;
  /** Run a query in which `input` is the given table. */
  select(query: string, input: DataFrame): Promise<DataFrame>;
}

/** The table that the call stands for. */
export async function openReaderCall(
  call: ReaderCall,
  tools: ReaderTools,
  needs?: TableNeeds
): Promise<DataFrame> {
  const { name, format, fileColumn, skip, types, formats } = call;
  const read = async (options: readonly string[], needs?: TableNeeds): Promise<DataFrame> => {
    const pairs = [...call.options, ...options, ...(fileColumn ? ['filename', fileColumn] : [])];
    const reading = format || pairs.length > 0 ? [format, ...pairs] : [];
    const rows = await tools.open({ reading, needs });
    return fileColumn ? withLast(rows, fileColumn) : rows;
  };
  const added = [fileColumn, stacksSheets(parseReadOptions(call.options)) && SHEET_COLUMN];
  const dataColumns = (frame: DataFrame): DataFrame['columns'] =>
    frame.columns.filter(column => !added.includes(column.name));

  // With names given, the first line is data if it fits a column of numbers or dates.
  const mayLackHeader = call.header === undefined && call.names && !skip;
  const header = mayLackHeader
    ? dataColumns(await read(['header', 'none'])).every(({ type }) => type === 'text')
    : call.header;
  if (header === false && skip)
    throw new LiquerError(
      `${name} cannot take skip with header = false here. With header = true, names replaces the header's names.`
    ).withFinding({ code: 'skip-without-header' });
  // For a sheet, header = true names no row, since empty rows may come before the header.
  const hasHeaderLine = skip !== undefined || (header && call.family === 'csv');
  const layout =
    header === false
      ? ['header', 'none']
      : hasHeaderLine
        ? ['header', String((skip ?? 0) + 1)]
        : [];
  const needsNoChanges =
    header !== false && !call.names && !types && Object.keys(formats).length === 0;
  const frame = await read(layout, needsNoChanges ? needs : undefined);
  if (call.isPartitioned) checkPartitions(call, frame);
  if (needsNoChanges) return frame;

  const found = dataColumns(frame).map(column => column.name);
  const given = call.names ?? [];
  if (
    given.length > found.length ||
    (call.listsAllColumns && call.names && given.length < found.length)
  )
    throw new LiquerError(
      `${name} was given ${given.length} column(s), but the file has ${found.length}`
    );
  const names = found.map(
    (old, at) => given[at] ?? (header === false ? defaultName(call, at, found.length) : old)
  );
  if (!types && Object.keys(formats).length === 0) return frame.withNames(names);

  // The SQL type that is asked for, by the column's position.
  const wanted = new Map<number, string>();
  for (const [key, type] of types ?? []) {
    const at = typeof key === 'number' ? key : names.indexOf(matchName(key, names)!);
    if (!(at in names))
      throw new LiquerError(
        `${name} was given a type for the column ${typeof key === 'number' ? key + 1 : `"${key}"`}, which the file lacks.${didYouMean(String(key), names)}`
      ).withFinding({
        code: 'type-for-absent-column',
        column: typeof key === 'number' ? undefined : key
      });
    wanted.set(
      at,
      type.trim().replace(/^(date|timestamp)$/i, word => word.toUpperCase())
    );
  }
  // The `strptime` format for each column that is declared with its type, or whose values all fit
  // it.
  const parsed = new Map<number, string>();
  for (const [type, pattern] of Object.entries(formats)) {
    const tests = found.map(
      (_, at) =>
        `bool_and(try_strptime(#${at + 1}::VARCHAR, ${quote(pattern)}) IS NOT NULL) FILTER (#${at + 1} IS NOT NULL) AS fits${at}`
    );
    const [fits] = await (
      await tools.select(
        `SELECT ${tests.join(', ')} FROM input`,
        await read([...layout, 'text', '*'])
      )
    ).rows();
    for (const at of found.keys()) {
      if (wanted.has(at) ? wanted.get(at) !== type : !fits[`fits${at}`]) continue;
      wanted.set(at, type);
      parsed.set(at, pattern);
    }
  }
  // Columns to cast to text or a decimal are read as text. Read as numbers, they would lose the
  // file's spelling or its exact digits.
  const hasComma = call.options.join(' ').includes('decimal ,');
  const asText = [...wanted].filter(
    ([at, type]) =>
      parsed.has(at) ||
      (frame.columns[at].type !== 'text' &&
        (/^(varchar|text|string|char)/i.test(type) ||
          (!hasComma && call.family === 'csv' && /^(decimal|numeric)/i.test(type))))
  );
  const rows = await read([...layout, ...asText.flatMap(([at]) => ['text', found[at]])]);
  const kept = call.listsAllColumns ? [...wanted.keys()] : [...found.keys()];
  const selected = kept.map(at => {
    const cell = `#${rows.columns.findIndex(column => column.name === found[at]) + 1}`;
    const value = parsed.has(at) ? `strptime(${cell}::VARCHAR, ${quote(parsed.get(at)!)})` : cell;
    return `${wanted.has(at) ? `CAST(${value} AS ${wanted.get(at)})` : value} AS ${quoteName(names[at])}`;
  });
  if (fileColumn) selected.push(quoteName(fileColumn));
  return tools.select(`SELECT ${selected.join(', ')} FROM input`, rows);
}

/** As DuckDB names the columns of a file with no header. */
function defaultName({ family }: ReaderCall, at: number, count: number): string {
  const letters = (index: number): string =>
    index < 0 ? '' : letters(Math.floor(index / 26) - 1) + String.fromCharCode(65 + (index % 26));
  return family === 'xlsx'
    ? letters(at)
    : `column${String(at).padStart(String(count - 1).length, '0')}`;
}

/**
 * Throws if a path has a `key=value` folder that gave no column: only those below the given folder
 * do.
 */
function checkPartitions({ name, locations }: ReaderCall, frame: DataFrame): void {
  for (const [, key] of locations.flatMap(path => [...path.matchAll(/([^/\\=]+)=[^/\\]*[/\\]/g)]))
    if (!frame.columns.some(column => column.name === key))
      throw new LiquerError(
        `With hive_partitioning, give ${name} the folder above "${key}=…", and choose the part with WHERE`
      ).withFinding({ code: 'partition-above-path', column: key });
}
