// Collects the columns of JSON rows block by block, and what their kinds of value say about their
// types.
import type { TextRow } from '../../dataframe/database';
import type { ReadOptions } from '../../dataframe/read-options';
import { uniqueNames, WIDE_INTEGER, isHeldAsText } from '../../plan/column';
import { givenNames } from '../given-names';
import { CellKinds } from '../inference/cells';
import { DATE_SPELLINGS } from '../inference/dates';
import type { ColumnHint, TextSample } from '../inference/evidence';

/**
 * Each `Kind` of assembly/json.ts by its name in `CellKinds`. Sets of kinds are bit masks of this
 * order.
 */
export const KINDS = [
  '',
  'string',
  'BIGINT',
  'DOUBLE',
  'BOOLEAN',
  WIDE_INTEGER,
  'VARCHAR',
  'nested'
];
const TEXT_HELD_SPELLINGS = DATE_SPELLINGS.filter(({ column }) => isHeldAsText(column));
const STRING = 1 << 1;
export const NESTED = 1 << 7;

/** What one block holds under a key. */
export interface KeySummary {
  readonly key: string;
  readonly kinds: number;
  /** A value of each kind. */
  readonly examples: readonly string[];
}

/** What a document says about its columns, apart from its rows. */
export interface DeclaredColumns {
  /** For rows that are lists: the names of their first items. */
  readonly names?: readonly string[];
  /** Items beyond `names` are named by numbers from this one on; by default, by their own index. */
  readonly firstUnnamed?: number;
  /** The type that a Table Schema gives each field, in order. */
  readonly types?: ReadonlyMap<string, unknown>;
}

/** The columns that the rows have shown so far, in the order in which their keys first appear. */
export class RowSchema {
  private readonly columns = new Map<string, { index: number; kinds: number }>();
  private readonly texts: TextRow[] = [];

  constructor(
    private readonly heading: DeclaredColumns,
    private readonly options: ReadOptions
  ) {
    for (const key of heading.types?.keys() ?? []) this.columnOf(key);
    heading.names?.forEach((_, place) => this.columnOf(String(place)));
  }

  get width(): number {
    return this.columns.size;
  }

  /**
   * Adds a block's keys. Returns whether there is a new column, or a new kind of value in one.
   * `texts` are rows for the sample; without them, the examples of new kinds join it instead.
   */
  add(notes: readonly KeySummary[], texts: readonly TextRow[] = []): boolean {
    const { width } = this;
    const columns = notes.map(({ key }) => this.columnOf(key));
    const examples: string[][] = [];
    for (const row of texts) {
      const placed: TextRow[number][] = [];
      row.forEach((text, at) => (placed[columns[at].index] = text));
      this.texts.push(placed);
    }
    notes.forEach((note, at) => {
      const column = columns[at];
      if ((note.kinds & ~column.kinds) === 0) return;
      column.kinds |= note.kinds;
      note.examples.forEach((text, row) => ((examples[row] ??= [])[column.index] = text));
    });
    if (texts.length === 0) this.texts.push(...examples);
    return this.width > width || examples.length > 0;
  }

  get sample(): TextSample {
    const { options } = this;
    const { names: given = [], firstUnnamed = given.length } = this.heading;
    const own = uniqueNames(
      [...this.columns.keys()].map((key, place) =>
        this.heading.names ? (given[place] ?? String(place - given.length + firstUnnamed)) : key
      )
    );
    const names = options.names ? givenNames(own, options) : own;
    return {
      columns: [...this.columns].map(([key, { index, kinds }]) => ({
        ...hintOf(names[index], kinds, this.heading.types?.get(key)),
        key
      })),
      sample: [...this.texts],
      // A column that is to stay text may not have appeared yet.
      options: {
        ...options,
        text: options.text?.filter(name => name === '*' || names.includes(name))
      },
      normalizesText: options.tidy !== false
    };
  }

  private columnOf(key: string): { index: number; kinds: number } {
    if (!this.columns.has(key)) this.columns.set(key, { index: this.width, kinds: 0 });
    return this.columns.get(key)!;
  }
}

function hintOf(name: string, kinds: number, type: unknown): ColumnHint {
  const seen = new CellKinds();
  KINDS.forEach((kind, bit) => kinds & (1 << bit) && seen.saw(kind, ''));
  const isMixed = (kinds & STRING) !== 0 && kinds !== STRING;
  const hint = isMixed ? { name, candidates: [] } : seen.hint(name, DATE_SPELLINGS);
  // A field that the schema calls a string may only get a type that is held as its text.
  if (type === 'string' && hint.candidates)
    return isMixed ? { name, declared: 'VARCHAR' } : { name, candidates: TEXT_HELD_SPELLINGS };
  // A Table Schema lets integers be strings, and write.ts quotes those that pandas would round.
  if (type === 'integer' && kinds === STRING) return { name };
  if (type !== 'number') return hint;
  return hint.declared === 'BIGINT'
    ? { name, declared: 'DOUBLE' }
    : { name, declared: hint.declared };
}
