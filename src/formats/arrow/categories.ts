// Ordered categories, as in pandas' ordered Categorical and Polars' Enum. Arrow and Parquet store
// them as dictionaries, in which the labels stand in their order. They are read as enums.
import type { DataFrame } from '../../dataframe/dataframe';
import { aggregatesOf } from '../../dataframe/verbs/group';
import { enumOf } from '../../plan/enums';
import { aggregate, cast, isMissing } from '../../plan/expression';
import type { LossReporter } from '../losses';

/** An enum's labels are written out in every statement that uses it. */
export const MAX_LABELS = 10_000;
/** The keys of a field's metadata under which Polars lists an Enum's labels: now, and before 1.32. */
export const POLARS_KEYS = ['_PL_ENUM_VALUES2', '_PL_ENUM_VALUES'];

/** A column's dictionaries. Each batch or row group may have its own. */
export type Dictionaries = readonly (readonly string[])[];

/** Each label is its length in bytes, a semicolon, and its text. */
export const encodePolarsLabels = (labels: readonly string[]): string =>
  labels.map(label => `${Buffer.byteLength(label)};${label}`).join('');

export function decodePolarsLabels(text: string): string[] | undefined {
  const bytes = Buffer.from(text);
  const labels = [];
  for (let at = 0; at < bytes.length;) {
    const length = /^\d+;/.exec(bytes.toString('latin1', at, at + 12))?.[0];
    if (!length) return undefined;
    at += length.length;
    labels.push(bytes.toString('utf8', at, (at += parseInt(length))));
  }
  return labels;
}

/** The one order that all dictionaries agree with. Undefined if there is none, or several. */
function commonOrder(dictionaries: Dictionaries): string[] | undefined {
  const nodes = new Map<string, { label: string; before: number; after: Set<string> }>();
  for (const dictionary of dictionaries) {
    let last;
    for (const label of new Set(dictionary)) {
      const node = nodes.get(label) ?? { label, before: 0, after: new Set() };
      nodes.set(label, node);
      if (last && !last.after.has(label)) node.before++;
      last?.after.add(label);
      last = node;
    }
  }
  // A topological sort, which must have exactly one choice at each step.
  const order = [];
  for (let next = [...nodes.values()].filter(node => node.before === 0); next.length === 1;) {
    order.push(next[0].label);
    next = [...next[0].after].map(label => nodes.get(label)!).filter(node => --node.before === 0);
  }
  return order.length === nodes.size ? order : undefined;
}

/** Makes enums of the text columns that have dictionaries, which are given by position. */
export async function withCategories(
  frame: DataFrame,
  ordered: ReadonlyMap<number, Dictionaries>,
  report: LossReporter
): Promise<DataFrame> {
  const fields = [...frame.fields];
  const refuse = (index: number, reason: string): void =>
    report(frame.columns[index].name, 'category-order-lost', reason);
  const candidates = [...ordered].flatMap(([index, dictionaries]) => {
    const labels = commonOrder(dictionaries);
    if (!labels) refuse(index, "The file's parts do not settle one order.");
    else if (labels.length > MAX_LABELS) refuse(index, 'It has more than 10,000 of them.');
    else if (labels.some(label => label.includes('\0'))) refuse(index, 'One has a NUL character.');
    else return { index, sql: labels.length > 0 ? enumOf(labels) : undefined };
    return [];
  });
  if (candidates.length === 0) return frame;
  // A Parquet writer may store values outside the dictionary, and metadata may outlive its data.
  const strays = await aggregatesOf(
    frame,
    candidates.map(({ index, sql }) => {
      const { value } = fields[index];
      return aggregate('count', [value], sql ? isMissing(cast(value, sql, true)) : undefined);
    })
  );
  candidates.forEach(({ index, sql }, at) => {
    const { column, value } = fields[index];
    if (Number(strays[at]) > 0) refuse(index, 'The file does not list them all.');
    else if (sql) fields[index] = { column: { ...column, sql }, value: cast(value, sql) };
  });
  return frame.project(fields);
}
