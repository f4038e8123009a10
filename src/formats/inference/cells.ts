import { types } from 'node:util';
import { stringifyJson } from '../../base/json';
import { WIDE_INTEGER, ZONED } from '../../plan/column';
import { NUMBER_SPELLINGS } from './numbers';
import type { Spelling } from './spelling';
import type { ColumnHint } from './evidence';

/** Turns one column's JavaScript values into text, and notes which kinds of value it saw. */
export class CellKinds {
  private readonly seen = new Set<string>();

  text(value: unknown): string | null {
    if (value == null || Number.isNaN(value)) return null;
    if (typeof value === 'string') return this.saw('string', value);
    if (typeof value === 'number')
      return this.saw(Number.isSafeInteger(value) ? 'BIGINT' : 'DOUBLE', String(value));
    if (typeof value === 'boolean') return this.saw('BOOLEAN', String(value));
    if (typeof value === 'bigint') {
      if (Number.isSafeInteger(Number(value))) return this.saw('BIGINT', String(value));
      return this.saw(
        String(value).replace('-', '').length > 38 ? 'VARCHAR' : WIDE_INTEGER,
        String(value)
      );
    }
    if (!types.isDate(value))
      return this.saw(typeof value === 'object' ? 'nested' : 'VARCHAR', stringifyJson(value));
    if (Number.isNaN(value.getTime())) return null;
    const iso = value.toISOString();
    return iso.endsWith('T00:00:00.000Z')
      ? this.saw('DATE', iso.slice(0, -14))
      : this.saw(ZONED, iso);
  }

  /** Record the kind of a value that is already text: an SQL type, `string` or `nested`. */
  saw(kind: string, text: string): string {
    this.seen.add(kind);
    return text;
  }

  /**
   * The column's type, as far as the kinds of its values settle it.
   * @param ofStrings The spellings to try if the column holds only strings.
   */
  hint(name: string, ofStrings: readonly Spelling[]): ColumnHint {
    const only = (...kinds: string[]): boolean =>
      [...this.seen].every(kind => kinds.includes(kind));
    if (only('string')) return { name, candidates: ofStrings };
    if (this.seen.has('nested'))
      return only('nested')
        ? { name, declared: 'VARCHAR', isNested: true }
        : { name, candidates: [] };
    const widenings = [
      ['BIGINT', 'DOUBLE'],
      ['BIGINT', WIDE_INTEGER],
      ['DATE', 'TIMESTAMP'],
      ['DATE', ZONED]
    ];
    const declared =
      this.seen.size === 1 ? [...this.seen][0] : widenings.find(kinds => only(...kinds))?.[1];
    if (declared) return { name, declared };
    // Real numbers were written with a point, so text among them cannot use another decimal mark.
    if (this.seen.has('DOUBLE'))
      return {
        name,
        candidates: NUMBER_SPELLINGS.filter(spelling => spelling.decimal !== ',').map(spelling => ({
          ...spelling,
          isDoubtful: true
        }))
      };
    return { name };
  }
}
