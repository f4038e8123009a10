// A function that is not ours is DuckDB's of that name. This file reads DuckDB's catalogue, and
// decides which of them a formula may call. The rest of the folder makes such a call: operands.ts
// passes our types, binding.ts asks DuckDB for the result's type, statistics.ts writes aggregates,
// sizes.ts limits the values that can be huge, and call.ts puts those together.
import { isRefusedFunction } from '../../../dialects/duckdb/refused-functions';
import { formulaTokens } from '../../../query/formula-tokens';
import { execute } from '../../database';

export interface Overload {
  readonly names: readonly string[];
  /** A macro's parameters have none. */
  readonly types: readonly (string | null)[];
  /** The type of any further operands. */
  readonly rest: string | null;
  readonly result: string | null;
  /** What a macro expands to. */
  readonly definition: string | null;
  readonly doc: string | null;
}

export interface DuckDBFunction {
  readonly name: string;
  readonly kind: 'scalar' | 'statistic';
  readonly overloads: readonly Overload[];
}

export interface Catalogue {
  readonly admitted: ReadonlyMap<string, DuckDBFunction>;
  /** The scalar functions, statistics and macros that are not admitted. */
  readonly refused: ReadonlySet<string>;
}

interface Entry extends Overload {
  readonly name: string;
  readonly type: string;
  /** Whether DuckDB ships it, in its main schema, and says that equal operands give equal results. */
  readonly isPure: boolean;
}

const ENTRIES = `SELECT to_json(list({
  name: lower(function_name), type: function_type, names: parameters, types: parameter_types, rest: varargs,
  result: return_type, definition: macro_definition, doc: description,
  isPure: internal AND schema_name = 'main' AND has_side_effects IS NOT TRUE
    AND coalesce(stability, 'CONSISTENT') = 'CONSISTENT'
})) FROM duckdb_functions() WHERE database_name = 'system' AND function_type <> 'pragma'`;

/**
 * The catalogue calls these consistent, but they show the clock or the engine, are its own tools, or
 * sample at random.
 */
const OF_THE_ENGINE = new RegExp(
  '^(__internal_\\w+|current_\\w+|session_user|user|version|alias|vector_type|(get|make)_type|' +
    'combine|finalize|constant_or_null|unpivot_list|sum_no_overflow|bitstring_agg|reservoir_quantile|' +
    'parse_duckdb_log_message|variant_(bytes_to|to_parquet)_variant|st_(set)?crs)$'
);
/** It lists window functions among the statistics. */
const WINDOW_FUNCTIONS =
  /^(row_number|(dense_|percent_)?rank|rank_dense|ntile|cume_dist|lag|lead|(first|last|nth)_value|fill)$/;

/** Whether a formula could make this call. `age` of one time counts up to today. */
const isCallable = ({ name, type, types }: Entry): boolean =>
  /^(scalar|aggregate|macro)$/.test(type) &&
  !WINDOW_FUNCTIONS.test(name) &&
  !(name === 'age' && types.length === 1);

let loading: Promise<Catalogue> | undefined;

/** It is read when it is first needed. */
export function catalogue(): Promise<Catalogue> {
  return (loading ??= execute(ENTRIES).then(
    ([[json]]) => catalogueOf(JSON.parse(json as string) as Entry[]),
    (error: unknown) => {
      loading = undefined;
      throw error;
    }
  ));
}

function catalogueOf(entries: readonly Entry[]): Catalogue {
  const named = new Map<string, Entry[]>(entries.map(({ name }) => [name, []]));
  for (const entry of entries.filter(isCallable)) named.get(entry.name)!.push(entry);

  /** The functions that a macro calls. A few, such as `current_date`, need no brackets. */
  const calledBy = ({ definition }: Entry): string[] =>
    formulaTokens(definition ?? '').flatMap(({ kind, text, end }) => {
      const name = text.toLowerCase().split('.').at(-1)!;
      const isCall = (definition![end] === '(' && named.has(name)) || /^current_/.test(name);
      return /word|quoted/.test(kind) && isCall ? name : [];
    });
  // A table function has no entries here, so a macro that calls one is not admitted.
  const isAdmitted = (name: string): boolean =>
    !isRefusedFunction(name) &&
    !OF_THE_ENGINE.test(name) &&
    named.get(name)!.length > 0 &&
    named.get(name)!.every(entry => entry.isPure && calledBy(entry).every(isAdmitted));
  const isStatistic = (name: string): boolean =>
    named.get(name)!.some(entry => entry.type === 'aggregate' || calledBy(entry).some(isStatistic));

  const admitted = new Map<string, DuckDBFunction>();
  const refused = new Set<string>();
  for (const name of [...named.keys()].sort()) {
    const overloads = named.get(name)!;
    // A formula cannot name an operator, write a lambda, or name the fields of a structure.
    const takesLambda = overloads.some(({ types }) => types.includes('LAMBDA'));
    const isUnwritable = takesLambda || /\W|^(row|struct_(pack|insert|update))$/.test(name);
    if (overloads.length === 0 || isUnwritable) continue;
    if (!isAdmitted(name)) refused.add(name);
    else admitted.set(name, { name, kind: isStatistic(name) ? 'statistic' : 'scalar', overloads });
  }
  return { admitted, refused };
}

/** The overloads that take this many operands. */
export const overloadsFor = ({ overloads }: DuckDBFunction, count: number): Overload[] =>
  overloads.filter(({ types, rest }) => (rest ? count >= types.length : count === types.length));
