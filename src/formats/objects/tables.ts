// Takes tables from Arrow, Arquero and the like. They are recognized by their methods and not by
// `instanceof`, since each library may bring its own copy of Arrow.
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
  // Arquero has `toArrow` too, but that guesses one type from the values, while `objects` loses
  // nothing.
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

/** Arrow's numbers for the types Date and Timestamp. */
const DATE_TYPES: readonly number[] = [8, 10];

/** Turns dates and timestamps into `Date`s, since Flechette gives them as milliseconds. */
function withDates(rows: Record<string, unknown>[], { fields }: Arrow.Schema): object[] {
  const names = fields
    .filter(({ type }) => DATE_TYPES.includes(type.typeId))
    .map(({ name }) => name);
  const dateOf = (value: unknown): unknown => (typeof value === 'number' ? new Date(value) : value);
  return rows.map(row => ({
    ...row,
    ...Object.fromEntries(names.map(name => [name, dateOf(row[name])]))
  }));
}

async function fromArrow(table: Methods): Promise<DataFrame> {
  const given = table as unknown as Arrow.Table & Arrow.RecordBatch;
  const batches = given.batches ?? (given.data?.children && [given]);
  // Flechette's tables have no batches, so they are read row by row.
  if (!batches)
    return fromValues(withDates(table.toArray?.() as Record<string, unknown>[], given.schema));
  const arrow = await import('apache-arrow');
  // Arrow's writer checks classes, so the table is rebuilt from our copy's, around the same
  // buffers.
  const classes = arrow as unknown as Record<string, { prototype: object }>;
  const withPrototype = <T>({ prototype }: { prototype: object }, own: T, changes: object): T =>
    Object.create(prototype, Object.getOwnPropertyDescriptors({ ...own, ...changes }));
  const fieldOf = (field: Arrow.Field): Arrow.Field =>
    new arrow.Field(field.name, typeOf(field.type), field.nullable, field.metadata);
  const typeOf = (type: Arrow.DataType): Arrow.DataType => {
    const { typeId, children, dictionary, indices } = type as Arrow.Dictionary;
    const name = arrow.Type[typeId];
    return withPrototype(classes[`${name}_`] ?? classes[name], type, {
      typeId,
      children: children?.map(fieldOf),
      ...(dictionary && { dictionary: typeOf(dictionary), indices: typeOf(indices) })
    });
  };
  const dataOf = (data: Arrow.Data): Arrow.Data =>
    withPrototype(arrow.Data, data, {
      type: typeOf(data.type),
      children: data.children.map(dataOf),
      dictionary: data.dictionary && new arrow.Vector(data.dictionary.data.map(dataOf))
    });
  const schema = new arrow.Schema(given.schema.fields.map(fieldOf), given.schema.metadata);
  const writer = new arrow.RecordBatchStreamWriter().reset(undefined, schema);
  for (const { data } of batches)
    writer.write(new arrow.RecordBatch(schema, dataOf(data) as Arrow.Data<Arrow.Struct>));
  return fromIpc(writer.finish().toUint8Array(true));
}
