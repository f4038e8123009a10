import { parseLooseJson } from '../base/json';
import { isTemporal, type Column } from '../plan/column';
import { asText, call, cast, isNested, type Expression } from '../plan/expression';

/** How a column's values cross into JavaScript: what DuckDB sends, and what is made of it. */
interface Crossing {
  readonly value: Expression;
  readonly convert: (raw: unknown) => unknown;
}

const FLOAT_DIGITS = 15;

export function crossingOf(value: Expression, column: Column): Crossing {
  const text = asText(value, column);
  if (isTemporal(column)) {
    return {
      value: cast(call('epoch_ms', value), 'DOUBLE'),
      convert: raw => new Date(raw as number)
    };
  }
  switch (column.type) {
    case 'integer':
      return { value: column.sql.startsWith('DECIMAL') ? text : value, convert: toInteger };
    case 'decimal':
      return { value: text, convert: toDecimal };
    case 'float':
      // By way of text, so that a 32-bit 0.1 arrives as 0.1.
      return { value: column.sql === 'FLOAT' ? text : value, convert: toFloat };
    case 'boolean':
      return { value, convert: raw => raw };
    default:
      return {
        value: text,
        convert: isNested(column) ? raw => parseLooseJson(raw as string) : raw => raw
      };
  }
}

function toInteger(raw: unknown): number | bigint {
  const number = Number(raw);
  return Number.isSafeInteger(number) ? number : BigInt(raw as string | bigint);
}

function toFloat(raw: unknown): number {
  return typeof raw === 'string' ? Number(raw.replace('inf', 'Infinity')) : (raw as number);
}

/** A number if one can hold the digits, else their text. */
function toDecimal(raw: unknown): number | string {
  const digits = (raw as string).replace(/\D/g, '').replace(/^0+|0+$/g, '');
  return digits.length <= FLOAT_DIGITS ? Number(raw) : (raw as string);
}
