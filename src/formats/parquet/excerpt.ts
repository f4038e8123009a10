// DuckDB shows neither a dictionary page nor the stored integers of a timestamp. So such pages are
// copied, still compressed, into a scratch Parquet file whose footer calls them plain values.
// Numbered fields and constants are those of parquet.thrift.
import fs from 'node:fs';
import { execute } from '../../dataframe/database';
import { DatabaseError } from '../../dataframe/database-errors';
import { quotePath } from '../../dialects/duckdb/quoting';
import { withScratchFile } from '../../runtime/files/scratch';
import { PLAIN } from '../columns/pages';
import { encodeStruct, type Struct } from '../columns/thrift';
import type { ColumnChunk } from './metadata';

const MAGIC = Buffer.from('PAR1');

export type Pages = Pick<ColumnChunk, 'codec' | 'rows' | 'values'> & { readonly bytes: Uint8Array };

/**
 * Selects `values` from a file with one column, `c`, and a row group for each of `chunks`. `leaf` is
 * its SchemaElement, and `repetitions` are as in `Leaf`. Damaged pages give no rows: a query that
 * uses their column will say so, with the real file's name.
 */
export function selectFromPages(
  values: string,
  leaf: Struct,
  repetitions: readonly number[],
  chunks: readonly Pages[]
): Promise<unknown[][]> {
  let end = MAGIC.length;
  const groups = chunks.map(({ bytes, codec, rows, values }) => {
    const [start, size] = [BigInt(end), BigInt(bytes.length)];
    end += bytes.length;
    const path = repetitions.map(() => 'c');
    const metaData = {
      1: leaf[1],
      2: [PLAIN],
      3: path,
      4: codec,
      5: BigInt(values),
      6: size,
      7: size,
      9: start
    };
    return { 1: [{ 2: start, 3: metaData }], 2: size, 3: BigInt(rows) };
  });
  const elements = repetitions.map((repetition, depth) => ({
    ...(depth === repetitions.length - 1 ? leaf : { 5: 1 }),
    3: repetition,
    4: 'c'
  }));
  const footer = encodeStruct({
    1: 1,
    2: [{ 4: 'rows', 5: 1 }, ...elements],
    3: BigInt(chunks.reduce((sum, { rows }) => sum + rows, 0)),
    4: groups
  });
  const length = new Uint8Array(Uint32Array.of(footer.length).buffer);
  return withScratchFile(async file => {
    await fs.promises.writeFile(file, [
      MAGIC,
      ...chunks.map(({ bytes }) => bytes),
      footer,
      length,
      MAGIC
    ]);
    return execute(
      `SELECT ${values} FROM read_parquet(${quotePath(file)}, hive_partitioning = false)`
    ).catch((error: unknown) => {
      if (error instanceof DatabaseError) return [];
      throw error;
    });
  });
}
