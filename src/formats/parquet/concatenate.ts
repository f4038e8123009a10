// Makes one Parquet file of many that have the same schema. Their pages are copied as they are, and
// only the footers are rewritten. Numbered fields are those of parquet.thrift.
import fs from 'node:fs';
import type { DataFrame } from '../../dataframe/dataframe';
import type { Column } from '../../plan/column';
import type { Content } from '../../runtime/content';
import { pacer } from '../../runtime/pause';
import { FILE_NUMBER, writeFileNumbers } from '../columns/file-numbers';
import { append, type PageFile } from '../columns/pages';
import { columnChunk, fieldOf, writeParquet } from '../columns/parquet-file';
import { encoded, encodeStruct, type Encoded, type Struct } from '../columns/thrift';
import {
  fieldsOf,
  footerOf,
  integerOf,
  itemsOf,
  KEY_VALUE_METADATA,
  ROW_GROUPS,
  SCHEMA,
  signatureOf,
  type Fields
} from './footer';

/** A file is damaged, has changed, or keeps its pages elsewhere. */
export class CannotConcatenate extends Error {}

/** The files' rows, with `FILE_NUMBER` after their `columns`. */
export function concatenate(
  name: string,
  contents: readonly Content[],
  columns: readonly Column[]
): Promise<DataFrame> {
  return writeParquet(name, async output => {
    const groups: Encoded[] = [];
    let first: { footer: Fields; signature?: string } | undefined;
    let rows = 0;
    const pause = pacer();
    for (const [file, content] of contents.entries()) {
      await pause();
      const copy = copyPages(content, output);
      first ??= copy;
      if (copy.signature !== first.signature) throw new CannotConcatenate();
      for (const { chunks, size, count } of copy.groups) {
        const numbers = writeFileNumbers(output, [[file, count]], count);
        chunks.push(columnChunk(numbers, count, FILE_NUMBER, columns.length));
        groups.push(encoded({ 1: chunks, 2: size, 3: BigInt(count) }));
        rows += count;
      }
    }
    const [, ...fields] = itemsOf(first!.footer[SCHEMA]!);
    const root = { 4: 'rows', 5: columns.length + 1 };
    const footer = encodeStruct({
      1: 1,
      2: [root, ...fields, fieldOf(FILE_NUMBER, columns.length)],
      3: BigInt(rows),
      4: groups,
      5: first!.footer[KEY_VALUE_METADATA]
    });
    return { columns: [...columns, FILE_NUMBER], rows, isComplete: () => false, footer };
  });
}

interface Copy {
  readonly footer: Fields;
  readonly signature?: string;
  /** Of each row group that has rows: its ColumnChunks in the copy, total_byte_size and num_rows. */
  readonly groups: readonly { chunks: Struct[]; size?: Encoded; count: number }[];
}

function copyPages(content: Content, output: PageFile): Copy {
  const bytes = fs.readFileSync(content.path());
  const shift = append(output, [bytes]);
  try {
    const { footer, start } = footerOf(bytes.length, (at, length) =>
      bytes.subarray(at, at + length)
    );
    const groups = itemsOf(footer[ROW_GROUPS]!).flatMap(item => {
      const group = fieldsOf(item);
      const count = integerOf(group[3]!);
      if (count === 0) return [];
      const chunks = itemsOf(group[1]!).map(chunk => moved(fieldsOf(chunk), shift, start));
      return { chunks, size: group[2], count };
    });
    return { footer, signature: signatureOf(footer), groups };
  } catch (cause) {
    throw new CannotConcatenate(content.name, { cause });
  }
}

/** A ColumnChunk whose pages now lie `shift` bytes later. Its indexes and Bloom filter are dropped. */
function moved({ 1: filePath, 3: metaData }: Fields, shift: number, end: number): Struct {
  const own = fieldsOf(metaData!);
  // data_page_offset and dictionary_page_offset. Writers give 0 for a page that is not there.
  const [data, dictionary] = [integerOf(own[9]!), own[11] ? integerOf(own[11]) : 0];
  const start = dictionary > 0 ? Math.min(data, dictionary) : data;
  if (filePath || start < 4 || start + integerOf(own[7]!) > end)
    throw new RangeError('Its pages lie outside it');
  const { 1: type, 2: encodings, 3: path, 4: codec, 5: values, 12: statistics } = own;
  return {
    2: BigInt(start + shift),
    3: {
      1: type,
      2: encodings,
      3: path,
      4: codec,
      5: values,
      6: own[6],
      7: own[7],
      9: BigInt(data + shift),
      11: dictionary > 0 ? BigInt(dictionary + shift) : undefined,
      12: statistics
    }
  };
}
