// Converts values to and from the JSON that is exchanged with Python. Null, booleans, numbers, text
// and lists are sent as they are. Anything else is an object whose `$` names its type.
import { types } from 'node:util';
import { LiquerError } from '../../base/errors';
import { Html } from '../../base/html';
import { isPlainObject } from '../../base/json';
import { DataFrame } from '../../dataframe/dataframe';
import { currentContext } from '../../engine/evaluation/context';
import type { State } from '../../engine/state/state';
import { Content } from '../../runtime/content';
import { readTable, type SentTable } from './tables';

export type Tagged =
  | { $: 'integer' | 'float' | 'decimal' | 'date' | 'bytes' | 'html'; text: string }
  | { $: 'dict'; items: [string, Sent][] }
  /** A table in `${…}`, which crosses only when a query reads it. */
  | { $: 'variable'; name: string }
  | ({ $: 'table'; file: string } & SentTable)
  | {
      $: 'result';
      handle: number;
      type?: string;
      columns?: string[];
      /** The Python variables and commands that it was made from. */
      origins?: string[];
    };

export type Sent = null | boolean | number | string | Sent[] | Tagged;

export const isTagged = (sent: unknown): sent is Tagged => isPlainObject(sent);

/** The kind of dependency whose version only Python knows. */
export const PYTHON = 'python';

/** Converts values, and holds the results that Python refers to. */
export class Values {
  private readonly held = new Map<number, unknown>();
  private lastHandle = 0;

  get(handle: number): unknown {
    return this.held.get(handle);
  }

  release(handle: number): void {
    this.held.delete(handle);
  }

  /** Plain data is copied. Anything else stays here, and Python gets a handle. */
  encode(value: unknown, state?: State): Sent {
    if (value == null) return null;
    if (typeof value === 'string' || typeof value === 'boolean') return value;
    if (typeof value === 'number')
      return Number.isFinite(value) ? value : { $: 'float', text: String(value) };
    if (typeof value === 'bigint') return { $: 'integer', text: String(value) };
    if (types.isDate(value)) return { $: 'date', text: value.toISOString() };
    if (types.isUint8Array(value) || value instanceof Content) {
      const bytes = value instanceof Content ? value.bytes() : value;
      return { $: 'bytes', text: Buffer.from(bytes).toString('base64') };
    }
    if (Array.isArray(value)) return value.map(item => this.encode(item));
    if (isPlainObject(value))
      return {
        $: 'dict',
        items: Object.entries(value).map(([key, item]) => [key, this.encode(item)])
      };
    this.held.set(++this.lastHandle, value);
    return {
      $: 'result',
      handle: this.lastHandle,
      type: state?.type.identifier,
      columns: value instanceof DataFrame ? value.columns.map(({ name }) => name) : undefined,
      origins: state?.record.dependencies.flatMap(({ kind, id }) =>
        kind === 'variable' ? `variable ${id}` : kind === PYTHON ? id : []
      )
    };
  }

  /** Decodes a variable's value or a command's result. Unlike a nested value, it may be a table. */
  async decodeTopLevel(sent: Sent): Promise<unknown> {
    return isTagged(sent) && sent.$ === 'table' ? readTable(sent.file, sent) : this.decode(sent);
  }

  decode(sent: Sent): unknown {
    if (Array.isArray(sent)) return sent.map(item => this.decode(item));
    if (!isTagged(sent)) return sent;
    switch (sent.$) {
      case 'integer':
        return BigInt(sent.text);
      case 'float':
        return Number(sent.text);
      case 'decimal':
        // As in `rows()`, a decimal with more digits than a double holds stays text.
        return sent.text.replace(/\D/g, '').length > 15 ? sent.text : Number(sent.text);
      case 'date':
        return dateOf(sent.text);
      case 'bytes':
        return Buffer.from(sent.text, 'base64');
      case 'html':
        return new Html(sent.text);
      case 'dict':
        return Object.fromEntries(sent.items.map(([key, item]) => [key, this.decode(item)]));
      case 'result':
        return this.get(sent.handle);
      default:
        throw new LiquerError('A table cannot stand inside a list or a dictionary');
    }
  }
}

/** A time that a `Date` would round stays text. One without a zone is UTC. */
function dateOf(text: string): Date | string {
  if (/\.\d{3}0*[1-9]/.test(text)) return text;
  return new Date(/T[\d:.]+$/.test(text) ? `${text}Z` : text);
}

/** Log what Python had to change in a table, in the step that reads it. */
export function logWarnings(sent: Sent): void {
  if (isTagged(sent) && sent.$ === 'table')
    sent.warnings.forEach((warning, index) =>
      currentContext()?.warn(warning, sent.findings[index])
    );
}
