// Builds a request to a Query Engine, and converts its reply to rows of the declared types.
import { DECIMAL_NUMBER, readBoolean, readDate, textOf } from '../../engine/commands/arguments';
import { parseJson } from '../../base/json';
import { LiquerError } from '../../base/errors';
import { conditionText, OPERATORS, type CacheControl, type OperatorName } from './protocol';
import { isReserved, type ColumnDescription } from './published';

interface Scalars {
  integer: number;
  bigint: bigint;
  float: number;
  text: string;
  boolean: boolean;
  date: Date;
  json: unknown;
}
type RequiredFieldType = keyof Scalars | `${keyof Scalars}[]`;

/**
 * The declared type of a column in a Query Engine request. `integer[]` is a list, and `integer?`
 * may be missing.
 *
 * @example
 * const columns = { run: 'integer', gains: 'float[]', note: 'text?' } satisfies Record<string, lq.FieldType>;
 */
export type FieldType = RequiredFieldType | `${RequiredFieldType}?`;
type ValueOf<T> = T extends `${infer Inner}?`
  ? ValueOf<Inner> | null
  : T extends `${infer Item}[]`
    ? ValueOf<Item>[]
    : T extends keyof Scalars
      ? Scalars[T]
      : never;
/**
 * The type of a row with these columns.
 *
 * @example
 * type Stock = lq.RowOf<{ symbol: 'text'; price: 'float?' }>; // { symbol: string; price: number | null }
 */
export type RowOf<Shape> = { -readonly [Name in keyof Shape]: ValueOf<Shape[Name]> };

export type Value = string | number | bigint | boolean | Date;
/** @internal */
export type Parameters = readonly (readonly [string, string])[];

/** @internal */
export interface QueryTransport {
  address(parameters: Parameters): string;
  rows(parameters: Parameters): Promise<(string | null)[][]>;
  /**
   * Whether the service quotes column names, so that a reserved word can be one. Omit `table` for a
   * function.
   */
  quotesNames(table?: string): Promise<boolean>;
  /** The columns of a table whose values the service cannot write. */
  unwritable(table: string): Promise<ColumnDescription[]>;
}

const ORDER_SIGNS = new Map(Object.entries({ asc: '', '+': '', desc: '-', '-': '-' }));
const USE_DATASET_HINT = 'Add the service to a dataset, and read the table from there.';

const READERS: { [Type in keyof Scalars]: (text: string) => Scalars[Type] | undefined } = {
  integer: text =>
    /^-?\d+$/.test(text) && Number.isSafeInteger(Number(text)) ? Number(text) : undefined,
  bigint: text => (/^-?\d+$/.test(text) ? BigInt(text) : undefined),
  float: text =>
    DECIMAL_NUMBER.test(text) || /^(-?inf(inity)?|nan)$/i.test(text)
      ? Number(text.replace(/inf.*/i, 'Infinity'))
      : undefined,
  text: text => text,
  boolean: readBoolean,
  date: text => readDate(text.replace(/(?<=:\d\d(\.\d+)?[-+]\d\d)$/, ':00')),
  json: parseJson
};

/** Gives `undefined` for text that is not of the type. */
function read(text: string | null, type: string): unknown {
  // Older services write nothing for a missing value.
  if (text === null || (text === '' && !/^text\??$/.test(type)))
    return type.endsWith('?') ? null : undefined;
  const [, scalar, list] = /^(\w+)(\[\])?/.exec(type)!;
  try {
    if (!list) return READERS[scalar as keyof Scalars](text);
    const given = parseJson(text) as unknown[];
    const items =
      scalar === 'json' ? [...given] : given.map(item => read(textOf(item) ?? null, scalar));
    return items.includes(undefined) ? undefined : items;
  } catch {
    return undefined;
  }
}

/**
 * A request to a Query Engine that has not been sent yet. Each method gives a new one, and `get`
 * sends it.
 *
 * @example
 * const service = new lq.QueryEngine({ url: 'https://db.example.org/QE' });
 * const stocks = service.table('stocks', { symbol: 'text', price: 'float?' });
 * const [best] = await stocks.where('symbol', 'eq', 'IBM').orderBy('price', 'desc').limit(1).get();
 */
export class QueryEngineRequest<R> {
  /** @internal */
  constructor(
    private readonly transport: QueryTransport,
    private readonly shape: Readonly<Record<string, FieldType>>,
    private readonly parameters: Parameters
  ) {
    const unknown = Object.values(shape).find(
      type => !Object.hasOwn(READERS, type.replace(/(\[\])?\??$/, ''))
    );
    if (unknown)
      throw new LiquerError(
        `"${unknown}" is not one of the types ${Object.keys(READERS).join(', ')}`
      );
  }

  /** The URL that `get` fetches. After `cache('no')`, each request also adds a random parameter `z`. */
  get url(): string {
    return this.transport.address(this.parameters);
  }

  /**
   * Keep the rows that meet a condition. Several must all hold. `column` may go into JSON, as in
   * `data.location.1`.
   */
  where(
    column: (keyof R & string) | (string & {}),
    operator: OperatorName,
    value: Value
  ): QueryEngineRequest<R> {
    if (!Object.hasOwn(OPERATORS, operator))
      throw new LiquerError(
        `"${operator}" is not one of the operators ${Object.keys(OPERATORS).join(', ')}`
      );
    return this.with('w', conditionText(column, operator, valueText(value)));
  }

  /** Sort by a column. Call it again to break ties. */
  orderBy(
    column: (keyof R & string) | (string & {}),
    direction: 'asc' | 'desc' | '+' | '-' = 'asc'
  ): QueryEngineRequest<R> {
    const sign = ORDER_SIGNS.get(String(direction).toLowerCase());
    if (sign === undefined)
      throw new LiquerError(`"${direction}" is not one of the directions asc, desc, + and -`);
    return this.with('o', sign + column);
  }

  /** Return at most `count` rows. */
  limit(count: number): QueryEngineRequest<R> {
    if (!/^\d+$/.test(String(count)))
      throw new LiquerError(`A limit is a whole number from 0 on, not ${count}`);
    return this.with('l', String(count), true);
  }

  /** Whether the service, or a web cache before it, may answer from its cache. `clear` renews this request's entry. */
  cache(control: CacheControl): QueryEngineRequest<R> {
    if (!['yes', 'no', 'clear'].includes(control))
      throw new LiquerError(`"${control}" is not one of the cache controls yes, no and clear`);
    return this.with('x', control, true);
  }

  /** Send the request. It throws if a value is not of its column's declared type. */
  async get(): Promise<R[]> {
    const fields = Object.entries(this.shape);
    await this.checkNames();
    const [header, ...rows] = await this.transport.rows(this.parameters);
    if (header.length !== fields.length)
      throw new LiquerError(
        `${this.url}: ${header.length} columns came back, not ${fields.length}`
      );
    await this.checkWritten(rows);
    const convert = (row: (string | null)[], number: number): [string, unknown][] =>
      fields.map(([name, type], index) => {
        const value = read(row[index], type);
        if (value !== undefined) return [name, value];
        const problem =
          row[index] === null
            ? `is missing. Declare it as "${type}?".`
            : `is "${row[index]}", which is no ${type}`;
        throw new LiquerError(`${this.url}: "${name}" in row ${number + 1} ${problem}`).withFinding(
          { code: 'value-not-of-declared-type', column: name }
        );
      });
    return rows.map((row, number) => Object.fromEntries(convert(row, number)) as R);
  }

  private get table(): string | undefined {
    return this.parameters.find(([name]) => name === 't')?.[1];
  }

  /**
   * Refuse a column named by a reserved word, for which the service could return wrong values with
   * no error.
   */
  private async checkNames(): Promise<void> {
    const word = this.parameters
      .flatMap(([name, value]) =>
        name === 'c' ? value.split(',') : /^[wo]$/.test(name) ? value : []
      )
      .map(value => /^-?([^.:]*)/.exec(value)![1])
      .find(isReserved);
    if (word && !(await this.transport.quotesNames(this.table)))
      throw new LiquerError(
        `${this.url}: the service would take "${word}" for a word of SQL, not for a column. ${USE_DATASET_HINT}`
      ).withFinding({ code: 'reserved-column-name', column: word });
  }

  /**
   * Fermilab's service silently ends a reply before the first list that it cannot write, and writes
   * bytes as `<memory at …>`. So if no list in a column has an item, or such text appears, check
   * the column's type.
   */
  private async checkWritten(rows: readonly (string | null)[][]): Promise<void> {
    const suspects = Object.entries(this.shape).flatMap(([name, type], index) => {
      const isSuspect = /\[\]|^json/.test(type)
        ? rows.every(row => /^([[\], ]|null)*$/.test(row[index] ?? ''))
        : rows.some(row => row[index]?.startsWith('<memory at '));
      return isSuspect ? name.toLowerCase() : [];
    });
    if (suspects.length === 0 || !this.table) return;
    const found = (await this.transport.unwritable(this.table)).find(({ name }) =>
      suspects.includes(name)
    );
    if (found)
      throw new LiquerError(
        `${this.url}: the service cannot write "${found.name}", which is ${found.type}. ${USE_DATASET_HINT}`
      ).withFinding({ code: 'unwritable-column', column: found.name });
  }

  private with(name: string, value: string, replaces = false): QueryEngineRequest<R> {
    const kept = this.parameters.filter(([other]) => !replaces || other !== name);
    return new QueryEngineRequest(this.transport, this.shape, [...kept, [name, value]]);
  }
}

/** @internal */
export function valueText(value: Value): string {
  const text = textOf(value);
  if (text === undefined)
    throw new LiquerError(`A value is text, a number, a boolean or a date, not ${String(value)}`);
  return text;
}
