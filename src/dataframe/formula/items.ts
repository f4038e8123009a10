// The lists that `derive` and `summarize` take: `NAME = FORMULA` or `each COLUMNS… = FORMULA`, with
// commas between them, and then the keys.
import { ArgumentError } from '../../base/errors';
import { eachHeadAt, isWord, nameOfItem, type EachHead } from '../../query/formula-items';
import type { FormulaToken } from '../../query/formula-tokens';
import type { DataFrame } from '../dataframe';
import { namesOf } from '../verbs/names';
import { Parser, type NamedFormula } from './parser';

interface Item extends NamedFormula {
  /** If it has this, its results are named after their columns. */
  readonly each?: EachHead;
  /** Those of its formula. */
  readonly tokens: readonly FormulaToken[];
}

interface Items {
  readonly items: Item[];
  readonly keys: NamedFormula[];
}

/** One column that an item makes. */
export interface Result extends NamedFormula {
  /** The column that `_` stands for. */
  readonly subject?: string;
}

/** The items of `summarize`, which need no names, and may be none. */
export const parseSummary = (source: string): Items => new ItemParser(source).summary();

/** The items of `derive`. If the first one's `name` is given, the text starts with its formula. */
export const parseAssignments = (source: string, name?: string): Items =>
  new ItemParser(source).assignments(name);

const EACH_USAGE = 'write each COLUMNS… [as SUFFIX] = FORMULA';

class ItemParser extends Parser {
  summary(): Items {
    const startsWithKeys = this.peekIs('by') && (this.tokens[1]?.kind ?? 'symbol') !== 'symbol';
    const next = (): Item => this.each() ?? this.item(() => this.named());
    return startsWithKeys ? { items: [], keys: this.keys() } : this.listFrom(next(), next);
  }

  assignments(name?: string): Items {
    const next = (): Item => {
      const each = this.each();
      if (each) return each;
      if (nameOfItem(this.tokens.slice(this.next, this.next + 2)) !== undefined)
        return this.item(() => this.named());
      if (this.next === 0) this.fail('NAME = FORMULA', 0, `or ${EACH_USAGE}`);
      const hint = this.peekIs('by') ? 'put no comma before by' : 'a name may need double quotes';
      return this.fail('NAME = FORMULA after the comma', this.next - 1, hint);
    };
    const first =
      name === undefined ? next() : this.item(() => ({ name, formula: this.formula() }));
    return this.listFrom(first, next);
  }

  private listFrom(first: Item, next: () => Item): Items {
    const items = [first];
    while (this.take(',')) {
      if (this.next === this.tokens.length)
        this.fail('another formula', this.next, 'a step ends with its line');
      items.push(next());
    }
    const again = this.tokens.findLastIndex(token => isWord(token, 'by'));
    try {
      return { items, keys: this.keys() };
    } catch (error) {
      if (this.next !== again) throw error;
      return this.fail('one by', again, 'the keys come last, and hold for all formulas');
    }
  }

  private item(parse: () => NamedFormula): Item {
    const start = this.next;
    this.operations = 0;
    const { name, formula } = parse();
    const tokens = this.tokens.slice(start, this.next).filter(({ end }) => end > formula.start);
    return { name, formula, tokens };
  }

  private each(): Item | undefined {
    const each = eachHeadAt(this.tokens, this.next);
    if (!each) return undefined;
    if (each.equals === this.tokens.length) this.fail('"="', each.equals, EACH_USAGE);
    const last = this.tokens[each.equals - 1];
    if (isWord(last, 'as') && each.columns.at(-1)!.start === last.start && each.columns.length > 1)
      this.fail('a suffix', each.equals, EACH_USAGE);
    this.next = each.equals + 1;
    return { ...this.item(() => ({ name: '', formula: this.formula() })), each };
  }
}

/** The columns that are keys as they stand. */
export const columnsAmong = (keys: readonly NamedFormula[]): string[] =>
  keys.flatMap(({ formula }) =>
    formula.kind === 'word' || formula.kind === 'quoted' ? formula.text : []
  );

/** The columns that an item makes in this table. `each` leaves out the columns named in `keys`. */
export function resultsOf(
  item: Item,
  frame: DataFrame,
  keys: readonly string[],
  source: string
): Result[] {
  const { each, formula } = item;
  if (!each) return [item];
  try {
    const words = each.columns.map(({ text }) => text);
    const subjects = new Set(namesOf(frame, words, { mayBeEmpty: true }));
    for (const key of keys) if (frame.has(key)) subjects.delete(frame.column(key).name);
    return [...subjects].map(subject => ({ name: subject + each.suffix, formula, subject }));
  } catch (error) {
    if (!(error instanceof ArgumentError)) throw error;
    const { start, end } = each.columns.find(({ text }) => text === error.argument)!;
    throw new ArgumentError(error.message, source, { start, end }).withFinding(error.finding);
  }
}

/** Whether an item's formula may read one of these columns. */
export function readsAny({ tokens }: Item, names: ReadonlySet<string>): boolean {
  // A path such as a.b.c may start in the column a, or in a.b.
  const startsOf = (path: string): string[] =>
    [...`${path}.`.matchAll(/\./g)].map(({ index }) => path.slice(0, index));
  return tokens.some(({ text }) =>
    startsOf(text).some(name => names.has(name) || names.has(name.normalize()))
  );
}
