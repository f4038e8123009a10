import type { Expression } from '../plan/expression';
import { FUNCTIONS, resultOf, type FunctionName } from '../plan/functions';
import { fill, textsOf, type SqlWriter } from '../plan/functions/row';
import type { Typed } from '../plan/sql-types';
import { ensure } from './unsupported';

export type Of<Kind> = Expression & { kind: Kind };

export const test = (text: string): Typed => ({ text: `(${text})`, type: 'BOOLEAN' });

/** Turns expressions over one input into a remote database's SQL, or throws `Unsupported`. */
export abstract class Translator {
  constructor(
    /** The dialect's column in the table of functions. */
    private readonly dialect: 'postgres' | 'trino',
    private readonly types: readonly string[]
  ) {}

  protected abstract literal(text: string | null, type: string): Typed;
  protected abstract binary(node: Of<'binary'>): Typed;
  protected abstract cast(node: Of<'cast'>): Typed;
  /** The values, if the dialect compares them as DuckDB does. */
  protected abstract comparable(values: Typed[]): Typed[];
  /** `where` picks the rows of a statistic. */
  protected abstract writer(where: string | undefined): Omit<SqlWriter, 'aggregate'>;
  protected abstract rowNumber(): Typed;

  /** What a group reads, if its aggregates need more than the input's columns. */
  groupedFrom(from: string, _keys: readonly Typed[]): string {
    return from;
  }

  readonly of = (node: Expression): Typed => {
    switch (node.kind) {
      case 'column':
        return { text: `c${node.index}`, type: this.types[node.index] };
      case 'literal':
        return this.literal(node.text, node.sql);
      case 'binary':
        return this.binary(node);
      case 'in': {
        const [value, ...list] = this.comparable([node.value, ...node.list].map(this.of));
        return test(`${value.text} IN (${textsOf(list)})`);
      }
      case 'not':
        return test(`NOT ${this.of(node.value).text}`);
      case 'missing':
        return test(`${this.of(node.value).text} IS NULL`);
      case 'cast':
        return this.cast(node);
      case 'call':
        return this.call(node.name, node.values.map(this.of));
      case 'if': {
        const [yes, no] = this.comparable([node.yes, node.no].map(this.of));
        const text = `CASE WHEN ${this.of(node.test).text} THEN ${yes.text} ELSE ${no.text} END`;
        return { text: `(${text})`, type: yes.type };
      }
      case 'aggregate':
        return this.call(
          node.name,
          node.values.map(this.of),
          node.where && this.of(node.where).text
        );
      case 'ordinal':
        return this.rowNumber();
    }
  };

  private call(name: FunctionName, operands: Typed[], where?: string): Typed {
    const { kind, [this.dialect]: spelling } = FUNCTIONS[name];
    const aggregate = (call: string): string =>
      where ? `(${call} FILTER (WHERE ${where}))` : call;
    let text: string | false | undefined;
    if (typeof spelling !== 'string')
      text = spelling?.({ ...this.writer(where), aggregate }, ...operands);
    else if (kind === 'statistic') text = aggregate(`${spelling}(${textsOf(operands) || '*'})`);
    else
      text = fill(
        spelling,
        operands.map(operand => operand.text)
      );
    ensure(text, `the ${kind === 'scalar' ? 'function' : kind} ${name}`);
    return {
      text,
      type: resultOf(
        name,
        operands.map(operand => operand.type)
      )
    };
  }
}
