// The part of writing expressions that PostgreSQL and Trino share. Functions are spelt in
// plan/functions/.
import type { Aggregate, Expression } from '../plan/expression';
import { FUNCTIONS, resultOf, type FunctionName } from '../plan/functions';
import { fillTemplate, textsOf, type SqlWriter } from '../plan/functions/row';
import type { Typed } from '../plan/sql-types';
import { ensure } from './unsupported';

/** The expression node of one kind. */
export type Of<Kind> = Expression & { kind: Kind };

export type DialectWriter = Omit<SqlWriter, 'aggregate' | 'isWindow'>;

/**
 * A value that is needed twice is written out twice up to this many characters, and else given a
 * name.
 */
export const MAX_REPEATED_LENGTH = 200;

/** The statistics that every dialect spells as plain calls of one operand. */
const TAKES_DISTINCT = /^(count|f?sum|f?avg|min|max|stddev_samp|var_samp)$/;

export const booleanSql = (text: string): Typed => ({ text: `(${text})`, type: 'BOOLEAN' });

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
  /**
   * Returns the values, or throws `Unsupported` if the dialect would not compare them as DuckDB
   * does.
   */
  protected abstract comparable(values: Typed[]): Typed[];
  /** The helpers that a function's spelling uses. `where` is the condition on a statistic's rows. */
  protected abstract writer(where?: string): DialectWriter;

  /** The FROM clause of a group. A dialect overrides it if its aggregates need added columns. */
  groupedFrom(from: string, _keys: readonly Typed[]): string {
    return from;
  }

  /** An expression's SQL and type. */
  readonly of = (node: Expression): Typed => {
    switch (node.kind) {
      case 'column':
        return { text: `c${node.index}`, type: this.types[node.index] };
      case 'literal':
        return { ...this.literal(node.text, node.sql), constant: node.text ?? undefined };
      case 'binary':
        return this.binary(node);
      case 'in': {
        const [value, ...list] = this.comparable([node.value, ...node.list].map(this.of));
        return booleanSql(`${value.text} IN (${textsOf(list)})`);
      }
      case 'not':
        return booleanSql(`NOT ${this.of(node.value).text}`);
      case 'missing':
        return booleanSql(`${this.of(node.value).text} IS NULL`);
      case 'cast':
        return this.cast(node);
      case 'call':
        refuseBuiltin(node);
        return this.call(node.name, node.values.map(this.of), this.writer(), false);
      case 'if': {
        const [yes, no] = this.comparable([node.yes, node.no].map(this.of));
        const text = `CASE WHEN ${this.of(node.test).text} THEN ${yes.text} ELSE ${no.text} END`;
        return { text: `(${text})`, type: yes.type };
      }
      case 'aggregate':
        return this.aggregate(node);
    }
  };

  /** A statistic of a group or, with an OVER clause, of a window. */
  aggregate(node: Aggregate, over?: string): Typed {
    const { name, values, where, isDistinct } = node;
    refuseBuiltin(node);
    // Trino takes no FILTER in a window.
    ensure(!(where && over && this.dialect === 'trino'), `a condition on ${name} in a window`);
    const test = where && this.of(where).text;
    const tail = (test ? ` FILTER (WHERE ${test})` : '') + (over ? ` ${over}` : '');
    ensure(!isDistinct || (!over && TAKES_DISTINCT.test(name)), `distinct in ${name}`);
    const finish = (call: string): string => {
      const own = isDistinct ? call.replace('(', '(DISTINCT ') : call;
      return tail ? `(${own}${tail})` : own;
    };
    return this.call(name, values.map(this.of), this.writer(test), over !== undefined, finish);
  }

  private call(
    name: FunctionName,
    operands: Typed[],
    writer: DialectWriter,
    isWindow: boolean,
    aggregate = (call: string): string => call
  ): Typed {
    const { kind, [this.dialect]: spelling } = FUNCTIONS[name];
    const sql = { ...writer, isWindow, aggregate };
    const text =
      typeof spelling === 'string'
        ? sql.aggregate(applyTemplate(spelling, operands, writer))
        : spelling?.(sql, ...operands);
    ensure(
      text,
      `the ${kind === 'statistic' ? kind : 'function'} ${name}${isWindow ? ' in a window' : ''}`
    );
    return {
      text,
      type: resultOf(
        name,
        operands.map(operand => operand.type)
      )
    };
  }
}

function refuseBuiltin({ template }: { template?: string }): void {
  ensure(!template, `DuckDB's ${template?.match(/([a-z]\w*)"?\(/i)?.[1] ?? 'own arithmetic'}`);
}

/** Puts the operands into a template. A first operand that it repeats is computed once. */
function applyTemplate(
  template: string,
  [first, ...others]: Typed[],
  { reuse }: DialectWriter
): string {
  const withFirst = (...text: string[]): string =>
    fillTemplate(template, [...text, ...others.map(other => other.text)]);
  if (template.split('{1}').length > 2) return reuse(first, text => `(${withFirst(text)})`);
  const text = first ? withFirst(first.text) : withFirst();
  // A bare call needs no brackets, and one with IGNORE NULLS must have none before its OVER.
  return /^\w+$|NULLS/.test(template) ? text : `(${text})`;
}
