// Parquet has no ordered categories. Writers say in the footer that a column is ordered, and put its
// labels, used or not, in each row group's dictionary page.
import type { Column } from '../../plan/column';
import type { Content } from '../../runtime/content';
import { MAX_LABELS, type Dictionaries } from '../arrow/categories';
import type { ArrowType } from '../arrow/schema';
import { PLAIN, RLE } from '../columns/pages';
import { encodeStruct, leadingIntegers } from '../columns/thrift';
import { MARKS_KEY, storedLabels } from '../marks';
import { bytesAt } from '../packing/input';
import { selectFromPages, type Pages } from './excerpt';
import { chunksOf, leavesOf, type ColumnChunk } from './metadata';
import { orderedInPandas } from './pandas';

/** Of the enums PageType, Type, ConvertedType and FieldRepetitionType in parquet.thrift. */
const [DATA_PAGE, DICTIONARY_PAGE, BYTE_ARRAY, UTF8, REQUIRED] = [0, 2, 6, 0, 0];
const MAX_HEADER_BYTES = 64;

/** The dictionaries of the ordered text columns, by position. */
export async function orderedDictionaries(
  content: Content,
  columns: readonly Column[],
  metadata: ReadonlyMap<string, string>,
  types: ReadonlyMap<string, ArrowType>
): Promise<Map<number, Dictionaries>> {
  const saved = storedLabels(metadata.get(MARKS_KEY));
  const inPandas = orderedInPandas(metadata.get('pandas'));
  const ordered = new Map<number, Dictionaries>();
  const unlisted = new Set<number>();
  columns.forEach(({ name, sql }, index) => {
    if (sql !== 'VARCHAR') return;
    const type = types.get(name);
    const labels = type?.labels ?? saved.get(name);
    if (labels) ordered.set(index, [labels]);
    else if (type ? type.isOrdered : inPandas.has(name)) unlisted.add(index);
  });
  if (unlisted.size === 0) return ordered;
  const leaves = (await leavesOf(content)).filter(({ column }) => unlisted.has(column));
  for (const [index, chunks] of (await chunksOf(content, leaves)).entries())
    ordered.set(leaves[index].column, await dictionariesIn(content, chunks));
  return ordered;
}

async function dictionariesIn(content: Content, chunks: ColumnChunk[]): Promise<Dictionaries> {
  // Most row groups repeat one dictionary.
  const distinct = new Map<string, Pages>();
  for (const chunk of chunks) {
    const page = dictionaryAsDataPage(content, chunk);
    if (page) distinct.set(Buffer.from(page.bytes).toString('latin1'), page);
    if (page && page.rows > MAX_LABELS) break;
  }
  const pages = [...distinct.values()];
  if (pages.length === 0) return [];
  const rows = await selectFromPages('c', { 1: BYTE_ARRAY, 6: UTF8 }, [REQUIRED], pages);
  let at = 0;
  return pages.map(page => rows.slice(at, (at += page.rows)).map(([label]) => label as string));
}

/** A dictionary page has the same body as a plain data page of a column that has no nulls. */
function dictionaryAsDataPage(content: Content, chunk: ColumnChunk): Pages | undefined {
  const { fields, length } = leadingIntegers(
    bytesAt(content.path(), chunk.start, MAX_HEADER_BYTES)
  );
  // PageHeader: 1 type, 2 and 3 its sizes, and 7 DictionaryPageHeader, whose 1 is num_values.
  const [type, unpacked, size, count] = ['1', '2', '3', '7.1'].map(id => fields.get(id) ?? 0);
  if (type !== DICTIONARY_PAGE || count === 0 || length + size > chunk.size) return undefined;
  const header = encodeStruct({
    1: DATA_PAGE,
    2: unpacked,
    3: size,
    5: { 1: count, 2: PLAIN, 3: RLE, 4: RLE }
  });
  const bytes = Buffer.concat([header, bytesAt(content.path(), chunk.start + length, size)]);
  return { bytes, codec: chunk.codec, rows: count, values: count };
}
