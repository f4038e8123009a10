// Opens a table, a view or a function's result as a lazy dataframe, which sends PostgreSQL as much
// of a plan as it can run.
import { columnOf } from '../../plan/column';
import { quoteName } from '../../dialects/duckdb/quoting';
import { DataFrame } from '../../dataframe/dataframe';
import type { Plan, ExternalTable } from '../../plan/plan';
import type { Log } from '../../runtime/log';
import { LiquerError } from '../../base/errors';
import { ExpiringCache } from '../../runtime/expiring-cache';
import { ANY_CASE, isCaseless } from '../../dialects/postgres/caseless';
import { compile, type Relation } from '../../dialects/postgres/compiler';
import { describeColumns, type DescribedColumn } from './columns';
import type { Connections } from './connections';
import { ordered } from '../../dialects/postgres/operators';
import { fromPostgresText, warnOfLostDigits } from './types';

/** One row for each column, with the fields of `Attribute`. */
const ATTRIBUTES_SQL = `
  SELECT attname, has_column_privilege(c.oid, attnum, 'SELECT'), array_position(conkey, attnum),
    collisdeterministic, relkind IN ('r', 'p', 'm') AND has_table_privilege(c.oid, 'SELECT')
  FROM pg_attribute JOIN pg_class c ON c.oid = attrelid
    LEFT JOIN pg_constraint ON conrelid = attrelid AND contype = 'p'
    LEFT JOIN pg_collation l ON l.oid = attcollation
  WHERE attrelid = $1::regclass AND attnum > 0 AND NOT attisdropped ORDER BY attnum`;
/**
 * A statement may have 1,664 columns, and each sort key uses one. Further keys are packed into one
 * ROW.
 */
const MAX_SEPARATE_KEYS = 16;

interface Attribute {
  readonly name: string;
  readonly isReadable: boolean;
  /** Its place in the primary key, from 1, or else 0. */
  readonly keyPosition: number;
  readonly isNondeterministic: boolean;
  /** Whether the relation has a `ctid`, a row's physical position, and the role may read it. */
  readonly canReadCtid: boolean;
}

interface RelationOptions {
  readonly connections: Connections;
  readonly place: string;
  readonly lifetimeSeconds: number;
  readonly log: Log;
  /** For rows that are only passed on. Verbs and formulas expect NaN to be missing. */
  readonly keepsNaN: boolean;
}

/** A lazy dataframe over a table or, with `parameters`, over a function's result. */
export async function openRelation(
  from: string,
  parameters: readonly string[] | undefined,
  opened: RelationOptions
): Promise<DataFrame> {
  const { connections, log, keepsNaN } = opened;
  const attributes = parameters ? [] : await attributesOf(from, connections);
  const readable = attributes.filter(each => each.isReadable).map(({ name }) => quoteName(name));
  const hidden = attributes.filter(each => !each.isReadable).map(({ name }) => `"${name}"`);
  if (hidden.length > 0)
    log.info(`Left out, since the role may not read them: ${hidden.join(', ')}.`);
  const list = hidden.length > 0 ? readable.join(', ') : '*';
  const { fields } = await connections.query(`SELECT ${list} FROM ${from} LIMIT 0`, parameters);
  // List the column names, or a function that returns scalars would name its column "r".
  const alias = parameters ? `r(${fields.map(({ name }) => quoteName(name)).join(', ')})` : 'r';
  if (fields.length === 0) throw new LiquerError(`${from} has no columns`);
  const nondeterministic = new Set(
    attributes.filter(each => each.isNondeterministic).map(each => each.name)
  );
  const values = await describeColumns(connections, fields, nondeterministic, keepsNaN);
  const columns = values.map(({ column, declared }) => {
    warnOfLostDigits(column, declared, log);
    return column;
  });
  const order = parameters ? ['row_number() OVER ()'] : orderOf(attributes, values);
  const relation = {
    from: `${from} ${alias}`,
    parameters: parameters ?? [],
    columns: values,
    order
  };
  return new DataFrame(
    { kind: 'source', source: sourceOf(relation, opened), width: columns.length },
    columns
  );
}

async function attributesOf(from: string, connections: Connections): Promise<Attribute[]> {
  const { rows } = await connections.query(ATTRIBUTES_SQL, [from]);
  return rows.map(([name, isReadable, keyPosition, isDeterministic, canReadCtid]) => ({
    name: name!,
    isReadable: isReadable === 't',
    keyPosition: Number(keyPosition),
    isNondeterministic: isDeterministic === 'f',
    canReadCtid: canReadCtid === 't'
  }));
}

/**
 * Sort keys that give the rows a stable order: the primary key, else the physical position, else
 * all columns.
 */
function orderOf(attributes: readonly Attribute[], values: readonly DescribedColumn[]): string[] {
  const key = attributes
    .filter(each => each.keyPosition)
    .sort((a, b) => a.keyPosition - b.keyPosition);
  if (key.length > 0 && key.every(each => each.isReadable))
    return key.map(({ name }) => `r.${quoteName(name)}`);
  if (attributes[0].canReadCtid) return ['r.tableoid', 'r.ctid'];
  const keys = values.map(({ text, type }) =>
    ordered({ text, type: type === ANY_CASE ? 'VARCHAR' : type })
  );
  const rest = keys.splice(MAX_SEPARATE_KEYS);
  return rest.length > 0 ? [...keys, `ROW(${rest.join(', ')})`] : keys;
}

function sourceOf(
  relation: Relation,
  { connections, place, lifetimeSeconds, keepsNaN }: RelationOptions
): ExternalTable {
  const fetched = new ExpiringCache<Plan>(lifetimeSeconds);
  return {
    pushDown(plan) {
      const statement = compile(plan, relation);
      if (!statement) return undefined;
      const { text, parameters, types } = statement;
      const request =
        text +
        parameters
          .map((value, index) => `${index ? ',' : ' --'} $${index + 1} = ${JSON.stringify(value)}`)
          .join('');
      const columns = types.map((type, index) =>
        columnOf(String(index), isCaseless(type) ? 'VARCHAR' : type)
      );
      const fetch = async (): Promise<Plan> =>
        (
          await connections.stream(text, parameters, batches =>
            fromPostgresText(batches, columns, types, keepsNaN)
          )
        ).plan;
      return { place, request, run: () => fetched.get(request, fetch) };
    }
  };
}
