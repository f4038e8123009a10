// formats/ reads files into dataframes and writes them back. Start here: `readDataFrame` unpacks a
// file layer by layer (unpacking.ts), finds its format (declared.ts, detection.ts) and calls that
// format's reader. format.ts says what a format is, and registry.ts lists them.
//
// Each format has a folder. They share text/ (encodings), inference/ (the types of columns),
// columns/ (the parallel conversion to Parquet) and kept/ (the cache of large conversions).
// together/ reads many files as one table.
import { LiquerError } from '../base/errors';
import { formatOf } from '../base/mime';
import type { DataFrame } from '../dataframe/dataframe';
import type { ReadOptions } from '../dataframe/read-options';
import { currentContext } from '../engine/evaluation/context';
import type { Content } from '../runtime/content';
import { statOf } from '../runtime/files/paths';
import { SILENT, type Log } from '../runtime/log';
import { withScope } from '../runtime/scope';
import { watchForChanges } from './changes';
import { ReadAlone, type FileBatch } from './columns/batch';
import { CSV, TSV } from './csv/format';
import { declaredEncoding, namedFormat } from './declared';
import { detectFormat, formatBySignature } from './detection';
import { formatFor, READ_EXTENSIONS } from './extensions';
import type { Format, Member, TableChoice } from './format';
import { withGivenNames } from './given-names';
import { readWhileWriting } from './growing';
import { JSON_DOCUMENT } from './json/format';
import { keptOrConverted } from './kept/tables';
import { codecOf } from './packing/codecs';
import { DecodeError } from './packing/errors';
import { chooseMember, tableMembers } from './packing/members';
import { toScratch } from './text/scratch';
import { withPaths } from './together/stack';
import { cannotUnpack, gunzippedAtOnce, unpacked, unpackingLimit } from './unpacking';
import { remarkOnMarks } from './marks';

/** A gzipped file in a tar.gz has three layers. The limit stops an archive that holds itself. */
const MAX_LAYERS = 4;
const ARCHIVE_ENDING = /\.(zip|tgz|tar(\.\w+)?)$/i;

/** The formats that were detected in each batch, by `likenessOf` their files. */
const batchFormats = new WeakMap<FileBatch, Map<string, Format>>();

/** How to read a file, or what was unpacked from it. */
interface Request {
  readonly extension: string | undefined;
  /** Whether the user gave the extension, so that a member's name does not override it. */
  readonly isStated: boolean;
  readonly options: ReadOptions;
  /** The charset that a download's server declared. */
  readonly charset?: string;
  /** The most bytes to unpack. The outermost file sets it, so that layers do not multiply it. */
  readonly limit: number;
  readonly layers: number;
  readonly batch?: FileBatch;
}

/**
 * Read a table in the stated format, else the one that its bytes or name show, else as CSV.
 * @param batch Other files to scan it with. The result is then the table of them all.
 */
export async function readDataFrame(
  content: Content,
  stated: string | undefined,
  options: ReadOptions,
  log: Log,
  batch?: FileBatch
): Promise<DataFrame> {
  if (options.filename !== undefined) {
    // Added afterwards, so that the kept table serves with and without it, and under any path.
    const rows = await readDataFrame(content, stated, { ...options, filename: undefined }, log);
    return withPaths(rows, options.filename, [content.name]);
  }
  const request = { ...requestFor(content, stated, options), batch };
  const checkUnchanged = watchForChanges(content);
  try {
    if (batch) return await readLayer(content, request, log);
    const companions = formatBySignature(content)?.companions?.(content) ?? [];
    for (const file of companions) await currentContext()?.dependOn('file', file);
    // The cache checks the version of one file only, so a file whose companion has data bypasses
    // it.
    const read = (log: Log): Promise<DataFrame> => readLayer(content, request, log);
    const frame = await (companions.some(file => statOf(file)?.size)
      ? read(log)
      : keptOrConverted(content, request.extension, options, log, read));
    remarkOnMarks(frame.columns, log);
    return frame;
  } finally {
    checkUnchanged(log);
  }
}

/** A workbook's sheets, a database's tables or an archive's files. None for a file that is just one table. */
export async function listTables(packed: Content, stated?: string): Promise<TableChoice[]> {
  const { extension, limit } = requestFor(packed, stated, {});
  const named = formatFor(extension);
  const compressed = compressedMember(packed);
  // Unpacking a large CSV file would take long, and show nothing.
  if (compressed && named && !named.tables && !named.members) return [];
  const content = compressed
    ? await withScope({ onProgress: undefined }, async () =>
        toScratch(packed.name, await unpacked(packed, compressed, limit, async () => undefined))
      )
    : packed;
  const format = await detectFormat(content, extension, {});
  if (!format.members) return (await format.tables?.(content, SILENT)) ?? [];
  return tableMembers(await membersOf(content, format)).map(({ name }) => ({
    name,
    option: 'table'
  }));
}

/** The extension that a file is read by, unless its bytes show another format. */
export function extensionFor(content: Content, stated: string | undefined): string | undefined {
  return statedFormat(stated) || namedFormat(content);
}

/** Compression is detected from the bytes, so `csv.gz` means the same as `csv`. */
const statedFormat = (stated: string | undefined): string | undefined =>
  stated?.toLowerCase().replace(/^\.|(^|\.)(gz|zst|bz2|xz)$/g, '');

function requestFor(content: Content, stated: string | undefined, options: ReadOptions): Request {
  const format = statedFormat(stated);
  if (format && !READ_EXTENSIONS.includes(format)) {
    throw new LiquerError(
      `Cannot read a table as "${stated}". The formats are ${READ_EXTENSIONS.join(', ')}.`
    ).withUrlHint('A "-" in a file name is written ~_.');
  }
  return {
    extension: format || namedFormat(content),
    charset: content.declared?.charset,
    isStated: Boolean(format) && !formatFor(format)?.members,
    options,
    limit: Math.max(content.size, unpackingLimit(content.size)),
    layers: 0
  };
}

/**
 * Read `content` if it is a table; if it is compressed or an archive, unpack one layer and recur.
 */
async function readLayer(content: Content, request: Request, log: Log): Promise<DataFrame> {
  const { batch } = request;
  const likeness = batch && likenessOf(content, request);
  const known = likeness && batchFormats.get(batch)?.get(likeness);
  if (known) return known.read!(content, request.options, log, batch);
  const compressed = compressedMember(content);
  if (compressed) {
    const inner = batch && request.layers === 0 && gunzippedAtOnce(content, batch);
    if (!inner) return readInner(content, compressed, request, log);
    return readLayer(inner, { ...request, layers: 1 }, log);
  }
  const encoding =
    request.options.encoding || formatBySignature(content)
      ? undefined
      : await declaredEncoding(content, request.charset);
  const options = encoding ? { ...request.options, encoding } : request.options;
  const format = await detectFormat(content, request.extension, options);
  if (format.read) {
    if (options.table !== undefined && !format.tables && format !== JSON_DOCUMENT)
      throw new LiquerError(
        `${content.name} is read as ${format.label}, which holds one table. Leave out the option table=${options.table}.`
      ).withFinding({ code: 'single-table', file: content.name });
    if (options.widths && format !== CSV && format !== TSV)
      throw new LiquerError(
        `${content.name} is read as ${format.label}, which has its own columns. Leave out the option widths, or add format=csv if it is plain text.`
      ).withFinding({ code: 'needless-widths', file: content.name });
    if (batch && !format.joinsBatches) throw new ReadAlone();
    if (likeness)
      batchFormats.set(batch, (batchFormats.get(batch) ?? new Map()).set(likeness, format));
    const frame = await format.read(content, options, log, batch);
    return format.isNamedAfterwards ? withGivenNames(frame, options, content.name, log) : frame;
  }
  const members = await membersOf(content, format);
  const { member, table } = chooseMember(content.name, members, options.table, log);
  const name = `${content.name} (${member.name})`;
  if (members.some(other => other.name === `${member.name}-wal` && other.size > 0))
    throw new LiquerError(
      `${name} has its latest rows in ${member.name}-wal. Unpack both, and read the database.`
    ).withFinding({ code: 'packed-wal', file: name });
  // pandas gives a member its archive's name. An archive inside another is known by its bytes.
  const extension = request.isStated
    ? request.extension
    : formatOf(member.name.replace(ARCHIVE_ENDING, ''));
  return readInner(
    content,
    { ...member, name },
    { ...request, extension, options: { ...options, table } },
    log
  );
}

/**
 * Text files of a batch that are named alike and start alike have the same format. Testing each
 * against every signature would take as long as scanning it.
 */
function likenessOf(content: Content, { extension, charset }: Request): string | undefined {
  const head = content.head(512);
  return charset || head.includes(0) ? undefined : `${extension} ${head.subarray(0, 4).join()}`;
}

async function readInner(
  outer: Content,
  member: Member,
  request: Request,
  log: Log
): Promise<DataFrame> {
  if (request.layers === MAX_LAYERS)
    throw cannotUnpack(outer.name, `it is packed more than ${MAX_LAYERS} times over`);
  const read = (content: Content, log: Log): Promise<DataFrame> =>
    readLayer(content, { ...request, layers: request.layers + 1 }, log);
  const bytes = await unpacked(outer, member, request.limit, read);
  return readWhileWriting(
    { name: member.name, declared: outer.declared },
    bytes,
    log,
    read,
    request.batch
  );
}

/**
 * The content of a compressed file, as a member of unknown size. Undefined if it is not compressed.
 */
function compressedMember(content: Content): Member | undefined {
  const codec = codecOf(content);
  if (!codec) return undefined;
  const { name, size: end } = content;
  const pieces: Member['pieces'] = onRead => codec({ content, start: 0, end, onRead });
  return { name, size: 0, packedSize: end, pieces };
}

function membersOf(content: Content, format: Format): Promise<Member[]> {
  return format.members!(content).catch((error: unknown) => {
    throw error instanceof DecodeError
      ? cannotUnpack(`${content.name} as a ${format.label} file`, error)
      : error;
  });
}
