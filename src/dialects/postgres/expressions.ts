import { columnOf, isTemporal, ZONED } from '../../plan/column';
import type { SqlWriter } from '../../plan/functions/row';
import { ensure, Unsupported } from '../unsupported';
import { isExact, isFloat, scale, type Typed } from '../../plan/sql-types';
import { test, Translator, type Of } from '../translator';

const NAMES: Readonly<Record<string, string>> = {
  VARCHAR: 'text',
  BOOLEAN: 'boolean',
  BIGINT: 'bigint',
  FLOAT: 'real',
  DOUBLE: 'double precision',
  DATE: 'date',
  TIME: 'time',
  TIMESTAMP: 'timestamp',
  [ZONED]: 'timestamptz'
};

export function nameOfType(type: string): string {
  ensure(type in NAMES || isExact(type));
  return NAMES[type] ?? 'numeric';
}

/** DuckDB orders text by its bytes, whatever the database's locale. */
export function ordered({ text, type }: Typed): string {
  return type === 'VARCHAR' ? `(${text} COLLATE "C")` : text;
}

function convert(value: Typed, type: string): Typed {
  if (value.type === type) return value;
  if (value.type === 'BOOLEAN' && type === 'BIGINT')
    return { text: `${value.text}::int::bigint`, type };
  ensure(
    (type === 'DATE' && isTemporal(columnOf('', value.type))) ||
      (type === 'DOUBLE' && (isExact(value.type) || isFloat(value.type))) ||
      (type.startsWith('DECIMAL(38') && isExact(value.type) && scale(type) >= scale(value.type))
  );
  return { text: `${value.text}::${nameOfType(type)}`, type };
}

/** Translates expressions over columns of known types. Values go to `parameters`, never into the text. */
export class Expressions extends Translator {
  constructor(
    types: readonly string[],
    private readonly parameters: string[]
  ) {
    super('postgres', types);
  }

  protected binary({ operator, operands }: Of<'binary'>): Typed {
    ensure(/^([<=>]+|IS DISTINCT FROM|AND|OR)$/.test(operator));
    const isOrder = /^[<>]=?$/.test(operator);
    const parts = this.comparable(operands.map(this.of));
    return test(parts.map(part => (isOrder ? ordered(part) : part.text)).join(` ${operator} `));
  }

  protected writer(where: string | undefined): Omit<SqlWriter, 'aggregate'> {
    return {
      reuse: ({ text }, use) => use(text),
      cast: (value, type) => convert(value, type).text,
      wallClock: time => `${time.text}::timestamp`,
      ordered,
      quantile: ({ text }, share) =>
        `(percentile_cont(${share}) WITHIN GROUP (ORDER BY ${text})${where ? ` FILTER (WHERE ${where})` : ''})`
    };
  }

  protected rowNumber(): never {
    throw new Unsupported();
  }

  protected comparable(parts: Typed[]): Typed[] {
    ensure(
      parts.every(({ type }) => type === parts[0].type) || parts.every(({ type }) => isExact(type))
    );
    return parts;
  }

  protected literal(text: string | null, type: string): Typed {
    const name = nameOfType(type);
    if (text === null) return { text: `NULL::${name}`, type };
    // PostgreSQL refuses or rounds these, where DuckDB takes or cuts them.
    const size = Math.abs(Number(text));
    ensure(!isFloat(type) || /^(NaN|0)$/.test(text) || (size > 1e-37 && size < 1e38));
    ensure(!/^(DATE|TIME)/.test(type) || !/^0000|\.\d{7}/.test(text));
    ensure(!text.includes('\0'));
    return { text: `$${this.parameters.push(text)}::${name}`, type };
  }

  protected cast({ value, sql }: Of<'cast'>): Typed {
    return convert(this.of(value), sql);
  }
}
