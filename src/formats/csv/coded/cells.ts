import { isUtf8 } from 'node:buffer';
import { plainFloat } from '../../inference/numbers';
import { matches, MISSING } from '../../inference/spelling';
import { Tokenizer, type Dialect } from '../tokenizer';

/** The file is not one for the coded reader. The general one reads it, or names its fault. */
export class IrregularFileError extends Error {}

/** A code takes two bytes. */
const MOST_CODES = 0xffff;
const BYTE_ORDER_MARK = Buffer.from('\ufeff');
const WHOLE = '-?(?:0|[1-9]\\d{0,14})';

export function numberIn(text: string, mark: string): number {
  return Number(text.replace(mark, '.'));
}

/** Reads the cells of one column that the inner loop cannot, and keeps what they show. */
export class CellReader {
  /**
   * Of a coded column, the text of each code. Of a column of numbers, the cells that bear on its
   * type: words for "missing", and one number that is not whole.
   */
  readonly values: (string | null)[] = [null];
  private hasFraction = false;
  private readonly pattern: string;

  constructor(
    private readonly dialect: Dialect,
    private readonly isLast: boolean,
    /** The decimal mark, if the column is read as numbers. */
    private readonly mark?: string
  ) {
    this.pattern = mark ? plainFloat(mark).pattern : '';
  }

  /** `raw` ends with the separator or line end that follows the cell. */
  code(raw: Buffer): number {
    const text = this.textOf(raw);
    if (this.values.length > MOST_CODES) throw new IrregularFileError();
    return text === null ? 0 : this.values.push(text) - 1;
  }

  /** NaN for a word that means "missing", and Infinity for an empty cell. */
  number(raw: Buffer): number {
    const text = this.textOf(raw);
    if (text === null) return Infinity;
    if (matches(MISSING, text)) {
      if (!this.values.includes(text)) this.values.push(text);
      return NaN;
    }
    const number = numberIn(text, this.mark!);
    if (!matches(this.pattern, text) || !Number.isFinite(number)) throw new IrregularFileError();
    if (!this.hasFraction && !matches(WHOLE, text)) {
      this.hasFraction = true;
      this.values.push(text);
    }
    return number;
  }

  /** By the tokenizer, so that quotes and spaces follow one set of rules. */
  private textOf(raw: Buffer): string | null {
    // DuckDB's binding drops a byte-order mark from the values that it hands back.
    if (!isUtf8(raw) || raw.includes(BYTE_ORDER_MARK)) throw new IrregularFileError();
    const record = `${this.dialect.separator}${raw.toString()}${this.isLast ? '' : '\n'}`;
    let lines;
    try {
      lines = new Tokenizer(this.dialect, '').push(record, true);
    } catch {
      throw new IrregularFileError();
    }
    const [{ cells, hasStrayQuote }] = lines;
    if (lines.length > 1 || hasStrayQuote || cells.length !== (this.isLast ? 2 : 3))
      throw new IrregularFileError();
    return cells[1];
  }
}
