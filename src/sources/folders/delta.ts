// Finds a Delta Lake table's current files by replaying its transaction log: the last checkpoint,
// then each later commit. The terms are those of the Delta Transaction Log Protocol (PROTOCOL.md in
// delta-io/delta), whose "Action Reconciliation" this follows.
import { unescape } from 'node:querystring';
import { LiquerError } from '../../base/errors';
import type { DataFrame } from '../../dataframe/dataframe';
import { parseReadOptions } from '../../dataframe/read-options';
import type { Context } from '../../engine/evaluation/context';
import { readDataFrame } from '../../formats/read';
import { readEach } from '../../formats/together/read';
import { quoteName } from '../../dialects/duckdb/quoting';
import { columnOf, ZONED } from '../../plan/column';
import { SILENT } from '../../runtime/log';
import { openLocation } from '../location';
import type { Snapshot } from './table-files';

interface AddedFile {
  path: string;
  partitionValues: Record<string, string | null> | null;
  deletionVector?: object | null;
}

/** One line of a commit, or one row of a checkpoint. Only the fields that we read are listed. */
interface Action {
  add?: AddedFile | null;
  remove?: { path: string } | null;
  sidecar?: object | null;
  protocol?: { minReaderVersion: number; readerFeatures?: string[] | null } | null;
  metaData?: {
    schemaString: string;
    partitionColumns: string[];
    configuration?: Record<string, string> | null;
  } | null;
}

/** A type in a table's schema; see "Schema Serialization Format". */
type DeltaType =
  | string
  | { type: 'array'; elementType: DeltaType }
  | { type: 'map'; keyType: DeltaType; valueType: DeltaType }
  | { type: 'struct'; fields: { name: string; type: DeltaType }[] };

/** Reader features that need nothing from us, or whose actual use `deltaSnapshot` refuses. */
const SUPPORTED_READER_FEATURES =
  /^(timestampNtz|vacuumProtocolCheck|deletionVectors|columnMapping|v2Checkpoint|variantType(-preview)?)$/;
/** DuckDB's type for each of Delta's primitive types. */
const TYPES: Readonly<Record<string, string>> = {
  ...Object.fromEntries(['byte', 'short', 'integer', 'long'].map(name => [name, 'BIGINT'])),
  string: 'VARCHAR',
  binary: 'BLOB',
  float: 'FLOAT',
  double: 'DOUBLE',
  boolean: 'BOOLEAN',
  date: 'DATE',
  timestamp: ZONED,
  timestamp_ntz: 'TIMESTAMP'
};

/** `table` ends in a slash, and `names` are the files in its `_delta_log`. */
export async function deltaSnapshot(
  table: string,
  names: readonly string[],
  context: Context
): Promise<Snapshot> {
  const refuse = (problem: string): never => {
    throw new LiquerError(
      `${table} is a Delta Lake table that cannot be read here: ${problem}. Read it through Trino, or export it as Parquet.`
    ).withFinding({ code: 'unsupported-delta-table' });
  };
  const log = filesToReplay(names, refuse);
  const activeFiles = new Map<string, AddedFile>();
  let { protocol, metaData }: Action = {};
  const read = (index: number): Promise<Action[]> =>
    actionsIn(`${table}_delta_log/${log[index]}`, context, refuse);
  for (const [index, actions] of (await readEach([...log.keys()], read)).entries()) {
    // A commit may remove a file and add it again, in any order, so removals go first. Those in a
    // checkpoint are only tombstones of files that it no longer adds.
    for (const { remove } of log[index].endsWith('.json') ? actions : [])
      if (remove) activeFiles.delete(unescape(remove.path));
    for (const action of actions) {
      if (action.add) activeFiles.set(unescape(action.add.path), action.add);
      if (action.sidecar) refuse('its checkpoint has sidecar files');
      protocol = action.protocol ?? protocol;
      metaData = action.metaData ?? metaData;
    }
  }
  if (!protocol || !metaData) return refuse('its log has no protocol or no schema');
  const unknown = protocol.readerFeatures?.find(name => !SUPPORTED_READER_FEATURES.test(name));
  if (unknown || protocol.minReaderVersion > 3)
    refuse(
      `it needs the reader ${unknown ? `feature ${unknown}` : `version ${protocol.minReaderVersion}`}`
    );
  if ((metaData.configuration?.['delta.columnMapping.mode'] ?? 'none') !== 'none')
    refuse('it uses column mapping');
  if (/"(element|value)?type":\s*"variant"/i.test(metaData.schemaString))
    refuse('it has a variant column');
  for (const [path, { deletionVector }] of activeFiles) {
    if (deletionVector) refuse('it marks rows as deleted in deletion vectors');
    if (/^(\w+:)?\/|(^|\/)\.\.\//.test(path))
      refuse(`its file ${path} is not named within its folder`);
  }

  const fields: { name: string; type: DeltaType }[] = JSON.parse(metaData.schemaString).fields;
  const { partitionColumns } = metaData;
  const partitions = partitionColumns.map(name =>
    columnOf(name, sqlOf(fields.find(field => field.name === name)?.type ?? 'string'))
  );
  const paths = [...activeFiles.keys()].sort();
  return {
    paths,
    partitions,
    // The protocol reads an empty partition value as null.
    values: paths.map(path =>
      partitionColumns.map(name => activeFiles.get(path)!.partitionValues?.[name] || null)
    ),
    fields: fields
      .filter(({ name }) => !partitionColumns.includes(name))
      .map(({ name, type }) => columnOf(name, sqlOf(type)))
  };
}

/** A type that we do not know, such as `void`, is text. */
function sqlOf(type: DeltaType): string {
  if (typeof type === 'string') {
    const text = type.replaceAll(' ', '');
    if (/^decimal\(\d+,\d+\)$/.test(text)) return text.toUpperCase();
    return Object.hasOwn(TYPES, text) ? TYPES[text] : 'VARCHAR';
  }
  if (type.type === 'array') return `${sqlOf(type.elementType)}[]`;
  if (type.type === 'map') return `MAP(${sqlOf(type.keyType)}, ${sqlOf(type.valueType)})`;
  if (type.type !== 'struct' || type.fields.length === 0) return 'VARCHAR';
  const fields = type.fields.map(field => `${quoteName(field.name)} ${sqlOf(field.type)}`);
  return `STRUCT(${fields.join(', ')})`;
}

/** The newest checkpoint that has all its parts, then every commit after it, in order. */
function filesToReplay(names: readonly string[], refuse: (problem: string) => never): string[] {
  const versionOf = (name: string): number => Number(name.slice(0, 20));
  const checkpoints = new Map<string, string[]>();
  let start: string[] = [];
  for (const name of names.toSorted()) {
    const [, version, parts = '1'] =
      /^(\d{20})\.checkpoint(?:\.\d{10}\.(\d{10}))?\.parquet$/.exec(name) ?? [];
    if (!version) continue;
    const found = [...(checkpoints.get(version + parts) ?? []), name];
    checkpoints.set(version + parts, found);
    if (found.length === Number(parts)) start = found;
  }
  const first = start.length > 0 ? versionOf(start[0]) + 1 : 0;
  const commits = names
    .filter(name => /^\d{20}\.json$/.test(name) && versionOf(name) >= first)
    .sort();
  const gap = commits.findIndex((name, index) => versionOf(name) !== first + index);
  if (gap >= 0)
    refuse(`its log lacks version ${first + gap}, and has no later checkpoint of the classic kind`);
  return [...start, ...commits];
}

async function actionsIn(
  file: string,
  context: Context,
  refuse: (problem: string) => never
): Promise<Action[]> {
  const content = await openLocation(file, context);
  if (file.endsWith('.parquet')) {
    const rows: DataFrame = await readDataFrame(content, 'parquet', parseReadOptions([]), SILENT);
    return (await rows.rows()) as Action[];
  }
  const lines = Buffer.from(content.bytes()).toString().split('\n');
  try {
    return lines.filter(line => line.trim()).map(line => JSON.parse(line) ?? {});
  } catch {
    return refuse(`${file} is not whole JSON`);
  }
}
