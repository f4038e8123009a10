// Other libraries' tables. They are known by their methods, since each may bring its own copy of Arrow.
import { types } from 'node:util';
import type * as Arrow from 'apache-arrow';
import { LiquerError } from '../../base/errors';
import { DataFrame } from '../../dataframe/dataframe';
import { Content } from '../../runtime/content';
import { fromValues } from './read';

type Methods = Partial<Record<'toArrow' | 'objects' | 'toArray' | 'columnNames', () => unknown>>;

export async function fromAnyTable(data: unknown): Promise<DataFrame> {
  if (data instanceof DataFrame) return data;
  const table = Object(data) as Methods;
  if (isArrow(table)) return fromArrow(table);
  // Arquero has both. Its `toArrow` guesses one type from the values, and `objects` loses nothing.
  if (typeof table.objects === 'function') {
    const rows = [...((await table.objects()) as Iterable<object>)];
    const names = rows.length === 0 ? (table.columnNames?.() as string[] | undefined) : undefined;
    return fromValues(names ? Object.fromEntries(names.map(name => [name, []])) : rows);
  }
  if (typeof table.toArrow !== 'function') return fromValues(data);
  const arrow = await table.toArrow();
  if (types.isUint8Array(arrow)) return fromIpc(arrow);
  if (isArrow(Object(arrow))) return fromArrow(arrow as Methods);
  throw new LiquerError('toArrow() gave neither an Arrow table nor its bytes');
}

function isArrow(table: object): boolean {
  return Array.isArray((table as Partial<Arrow.Table>).schema?.fields) && 'numRows' in table;
}

const fromIpc = (bytes: Uint8Array): Promise<DataFrame> =>
  DataFrame.read(Content.fromBytes(bytes, 'the Arrow table'), { format: 'arrow' });

async function fromArrow(table: Methods): Promise<DataFrame> {
  const given = table as unknown as Arrow.Table & Arrow.RecordBatch;
  const batches = given.batches ?? (given.data?.children && [given]);
  // Flechette's tables are laid out otherwise.
  if (!batches) return fromValues(table.toArray?.());
  const arrow = await import('apache-arrow');
  // The writer knows batches by their class, and what is in them by its shape.
  const schema = Object.assign(new arrow.Schema(), given.schema);
  const ours = batches.map(({ data }) =>
    Object.assign(Object.create(arrow.RecordBatch.prototype), { schema, data: adopted(data) })
  );
  const writer = new arrow.RecordBatchStreamWriter().reset(undefined, schema);
  ours.forEach(batch => writer.write(batch));
  return fromIpc(writer.finish().toUint8Array(true));

  /** The same buffers, in our copy's classes. */
  function adopted(data: Arrow.Data): Arrow.Data {
    return Object.assign(Object.create(arrow.Data.prototype), data, {
      children: data.children.map(adopted),
      dictionary: data.dictionary && new arrow.Vector(data.dictionary.data.map(adopted))
    });
  }
}
