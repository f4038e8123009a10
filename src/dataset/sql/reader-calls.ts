// Reads a call of `read_csv`, `read_json` or the like from DuckDB's tree, and translates its
// arguments into our reading options. readers.ts then reads the files.
import { LiquerError } from '../../base/errors';
import { formatOf } from '../../base/mime';
import { didYouMean } from '../../base/suggest';
import type { Node } from './syntax';

export interface ReaderCall {
  readonly name: string;
  readonly locations: readonly string[];
  /** Which set of DuckDB's options the function takes. */
  readonly family: Family;
  /**
   * Empty if the files' extensions already say it, so that the call shares its cached table with
   * `from`.
   */
  format: string;
  /** Option-value pairs of `df_from`. */
  readonly options: string[];
  header?: boolean;
  skip?: number;
  /** The name of an added column with each row's path. */
  fileColumn?: string;
  isPartitioned?: boolean;
  /** New names for the first columns. */
  names?: readonly string[];
  /** SQL types, by column name or by position. */
  types?: ReadonlyMap<string | number, string>;
  /** Whether `types` lists all the columns. */
  listsAllColumns?: boolean;
  /** `strptime` formats, by the type that they give. */
  readonly formats: { DATE?: string; TIMESTAMP?: string };
}

type Family = 'csv' | 'json' | 'parquet' | 'xlsx';

const READERS: Readonly<Record<string, [Family, format: string]>> = {
  read_csv: ['csv', 'csv'],
  read_csv_auto: ['csv', 'csv'],
  read_parquet: ['parquet', 'parquet'],
  parquet_scan: ['parquet', 'parquet'],
  read_json: ['json', 'json'],
  read_json_auto: ['json', 'json'],
  read_ndjson: ['json', 'jsonl'],
  read_ndjson_auto: ['json', 'jsonl'],
  read_xlsx: ['xlsx', 'xlsx']
};
const EXTENSIONS: Readonly<Record<string, RegExp>> = { csv: /^[ct]sv$/, json: /^(jsonl?|ndjson)$/ };

/** An option's value, with checks that name the option. */
class OptionValue {
  constructor(
    private readonly label: string,
    readonly value: unknown
  ) {}

  refuse(expected: string): never {
    throw new LiquerError(`The option ${this.label} must be ${expected} here`);
  }

  text(): string {
    return typeof this.value === 'string' ? this.value : this.refuse('a text');
  }

  texts(): string[] {
    return [this.value].flat().map(item => new OptionValue(this.label, item).text());
  }

  truth(): boolean {
    return /^(t|true|1)$/i.test(this.oneOf('true', 'false', 't', 'f', '1', '0'));
  }

  oneOf(...choices: string[]): string {
    const text = String(this.value).toLowerCase();
    return choices.includes(text) ? text : this.refuse(choices.join(' or '));
  }

  /** For an option that our readers cannot turn: only this value is accepted. */
  always(truth: boolean): void {
    if (this.truth() !== truth) this.refuse(String(truth));
  }

  types(): Map<string | number, string> {
    if (Array.isArray(this.value)) return new Map(this.texts().entries());
    if (!(this.value instanceof Map)) this.refuse("types by column, such as {'zip': 'VARCHAR'}");
    return new Map(
      [...this.value].map(([name, type]) => [name, new OptionValue(this.label, type).text()])
    );
  }
}

type Option = [
  names: string,
  families: string,
  apply: (given: OptionValue, call: ReaderCall) => unknown
];

/** DuckDB's options. An entry's names, and the families that take it, are separated by spaces. */
const OPTIONS: readonly Option[] = [
  [
    'delim sep delimiter',
    'csv',
    (given, { options }) => options.push('separator', given.text().replace('\\t', '\t'))
  ],
  ['quote', 'csv', (given, { options }) => options.push('quote', given.text() || 'none')],
  [
    'escape',
    'csv',
    (given, { options }) =>
      given.oneOf(options.includes('quote') ? options[options.indexOf('quote') + 1] : '"')
  ],
  ['header', 'csv xlsx', (given, call) => (call.header = given.truth())],
  [
    'skip',
    'csv',
    (given, call) =>
      (call.skip = /^\d+$/.test(String(given.value))
        ? Number(given.value)
        : given.refuse('a count of lines'))
  ],
  [
    'nullstr',
    'csv',
    (given, { options }) => given.texts().forEach(text => text && options.push('missing', text))
  ],
  ['all_varchar', 'csv xlsx', (given, { options }) => given.truth() && options.push('text', '*')],
  [
    'encoding',
    'csv',
    (given, { options }) => options.push('encoding', given.text().replace(/^latin-/i, 'latin'))
  ],
  [
    'decimal_separator',
    'csv',
    (given, { options }) => options.push('decimal', given.oneOf('.', ','))
  ],
  [
    'ignore_errors',
    'csv json',
    (given, { options }) => given.truth() && options.push('bad', 'skip')
  ],
  [
    'sheet',
    'xlsx',
    (given, { options }) => given.texts().forEach(name => options.push('sheet', name))
  ],
  ['names column_names', 'csv', (given, call) => (call.names = given.texts())],
  ['types dtypes column_types', 'csv', (given, call) => (call.types = given.types())],
  [
    'columns',
    'csv json',
    (given, call) => {
      if (Array.isArray(given.value)) given.refuse("types by column, such as {'zip': 'VARCHAR'}");
      if (call.types || call.names) given.refuse('given without names and types');
      call.types = given.types();
      call.listsAllColumns = true;
      if (call.family === 'csv') call.names = [...call.types.keys()].map(String);
    }
  ],
  ['dateformat date_format', 'csv json', (given, { formats }) => (formats.DATE = given.text())],
  [
    'timestampformat timestamp_format',
    'csv json',
    (given, { formats }) => (formats.TIMESTAMP = given.text())
  ],
  [
    'filename',
    'csv json parquet xlsx',
    (given, call) =>
      (call.fileColumn =
        typeof given.value === 'string' ? given.value : given.truth() ? 'filename' : undefined)
  ],
  [
    'hive_partitioning',
    'csv json parquet',
    (given, call) => (given.always(true), (call.isPartitioned = true))
  ],
  [
    'format',
    'json',
    (given, call) =>
      /^n/.test(given.oneOf('auto', 'array', 'newline_delimited', 'nd')) && (call.format = 'jsonl')
  ],
  [
    'auto_detect',
    'csv json',
    (given, call) =>
      given.truth() ||
      (call.listsAllColumns
        ? (call.header ??= call.family === 'csv' ? false : undefined)
        : given.refuse('true, or come with columns,'))
  ],
  // These change nothing: our readers always take types from all the rows, and the compression from
  // the first bytes.
  ['union_by_name', 'csv json parquet', given => given.always(true)],
  ['null_padding', 'csv', given => given.always(true)],
  ['records', 'json', given => given.oneOf('true', 'auto')],
  [
    'sample_size',
    'csv json',
    given => /^(-1|\d+)$/.test(String(given.value)) || given.refuse('a count of rows')
  ],
  ['compression', 'csv json', given => given.oneOf('auto', 'auto_detect', 'gzip', 'zstd')]
];

export function isReader({ function_name: name, schema }: Node): boolean {
  return !schema && Object.hasOwn(READERS, name?.toLowerCase());
}

const givenTwice = (reader: string, how: string): LiquerError =>
  new LiquerError(`${reader} got the option ${how}`).withFinding({ code: 'repeated-option' });

/** `values` are the statement's parameters. */
export function readerCall(fn: Node, values: readonly unknown[]): ReaderCall {
  const name: string = fn.function_name.toLowerCase();
  const [family, format] = READERS[name];
  const named = new Map<string, unknown>();
  const paths: unknown[] = [];
  for (const child of fn.children as Node[]) {
    const isPair = child.type === 'COMPARE_EQUAL' && child.left.class === 'COLUMN_REF';
    const option = (isPair ? child.left.column_names.join('.') : child.alias).toLowerCase();
    const value = constantOf(isPair ? child.right : child, values, name);
    if (named.has(option)) throw givenTwice(name, `${option} twice`);
    if (option) named.set(option, value);
    else paths.push(value);
  }
  const locations = paths.flat();
  if (
    paths.length !== 1 ||
    locations.length === 0 ||
    !locations.every(path => typeof path === 'string')
  )
    throw new LiquerError(
      `${name} takes a path or a list of paths, and then options such as header = true`
    );

  const hasFormatExtension = locations.every(path =>
    (EXTENSIONS[format] ?? new RegExp(`^${format}$`)).test(formatOf(path) ?? '')
  );
  const call: ReaderCall = {
    name,
    locations,
    family,
    format: hasFormatExtension ? '' : format,
    options: [],
    formats: {}
  };
  const offered = OPTIONS.filter(([, families]) => families.includes(family));
  const known = offered.flatMap(([names]) => names.split(' '));
  const unknown = [...named.keys()].find(option => !known.includes(option));
  if (unknown)
    throw new LiquerError(
      `${name} does not take the option ${unknown} here.${didYouMean(unknown, known)} Its options are ${offered.map(([names]) => names.split(' ')[0]).join(', ')}.`
    );
  // In the order of OPTIONS, since some look at what earlier ones set.
  for (const [names, , apply] of offered) {
    const [option, synonym] = names.split(' ').filter(each => named.has(each));
    if (synonym) throw givenTwice(name, `${option} twice, once as ${synonym}`);
    if (option) apply(new OptionValue(`${option} of ${name}`, named.get(option)), call);
  }
  return call;
}

function constantOf(node: Node, values: readonly unknown[], reader: string): unknown {
  const of = (child: Node): unknown => constantOf(child, values, reader);
  if (node.class === 'CONSTANT') return node.value.is_null ? null : node.value.value;
  if (node.class === 'PARAMETER') return values[Number(node.identifier) - 1];
  if (node.class === 'COLUMN_REF') return node.column_names.join('.');
  if (node.class === 'CAST' && node.cast_type.id === 'BOOLEAN')
    return /^(t|true|1)$/i.test(String(of(node.child)));
  if (node.function_name === 'list_value' || node.type === 'ARRAY_CONSTRUCTOR')
    return node.children.map(of);
  if (node.function_name === '||') return node.children.map(of).join('');
  if (node.function_name === 'struct_pack')
    return new Map(node.children.map((child: Node) => [child.alias, of(child)]));
  throw new LiquerError(`The arguments of ${reader} must be constants or parameters`);
}
