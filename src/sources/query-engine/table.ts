// A Query Engine's table as a lazy dataframe. Only simple filters are sent to the service.
import { LiquerError } from '../../base/errors';
import { DataFrame } from '../../dataframe/dataframe';
import { impliedBy, isCitext, joined, type StoredColumn } from '../../dialects/postgres/bounds';
import type { Expression } from '../../plan/expression';
import type { ExternalTable, Plan } from '../../plan/plan';
import { testsOf } from '../../plan/properties';
import { withLeaf } from '../../plan/walk';
import { ExpiringCache } from '../../runtime/expiring-cache';
import type { Log } from '../../runtime/log';
import {
  columnFor,
  fromPostgresText,
  duckdbTypeOf,
  moneyColumn,
  warnOfLostDigits
} from '../postgres/types';
import type { Parameters, QueryTransport } from './builder';
import { cellOf, fieldsOfRow } from './cells';
import { conditionText, OPERATORS, type OperatorName } from './protocol';
import {
  isFromLiquer,
  isPlainName,
  isUnwritable,
  tableName,
  type ColumnDescription
} from './published';

interface TableOptions {
  readonly transport: QueryTransport;
  readonly place: string;
  readonly lifetimeSeconds: number;
  readonly log: Log;
}

/** Which columns are read. `columnList` is the request's parameter `c`, if it needs one. */
interface ColumnRequest {
  readonly described: readonly ColumnDescription[];
  readonly columnList?: string;
  /** Each row comes as one composite value. */
  readonly isWholeRow?: boolean;
}

export function openTable(
  table: string,
  all: readonly ColumnDescription[],
  { transport, place, lifetimeSeconds, log }: TableOptions
): DataFrame {
  const { described, columnList, isWholeRow } = columnRequestOf(table, all, log);
  const types = described.map(({ type }) => type);
  const columns = described.map(({ name, type }) => {
    const column = type === 'money' ? moneyColumn(name, 2) : columnFor(name, type);
    warnOfLostDigits(column, type, log);
    return column;
  });
  const duckdbTypes = columns.map((column, index) => duckdbTypeOf(column, types[index]));
  const stored = described.map(({ name, type }, index) => ({
    name,
    declared: type,
    type: duckdbTypes[index]
  }));

  const fetch = async (parameters: Parameters): Promise<Plan> => {
    const [header, ...lines] = await transport.rows(parameters);
    const refuse = (problem: string): never => {
      throw new LiquerError(`${transport.address(parameters)}: the reply ${problem}`);
    };
    const places = isWholeRow
      ? []
      : columns.map(({ name }) =>
          header.includes(name) ? header.indexOf(name) : refuse(`has no column "${name}"`)
        );
    const rows = lines.map(line => {
      const row = isWholeRow ? fieldsOfRow(line[0] ?? '', types) : places.map(at => line[at]);
      if (row.length !== columns.length) refuse(`has a row without its ${columns.length} columns`);
      return row.map((text, index) => cellOf(text, columns[index], types[index]));
    });
    return (await fromPostgresText([rows], columns, duckdbTypes)).plan;
  };

  const fetched = new ExpiringCache<Plan>(lifetimeSeconds);
  const source: ExternalTable = {
    pushDown: plan => {
      const tests = testsOf(plan);
      if (!tests) return undefined;
      const parameters: Parameters = [
        ['t', tableName(table)],
        ...(columnList ? [['c', columnList] as const] : []),
        ...conditionsOf(tests, stored, isFromLiquer(all)).map(text => ['w', text] as const),
        ['x', 'no']
      ];
      const request = transport.address(parameters);
      // The filters run again here, so the service may send more rows than they pass.
      const run = async (): Promise<Plan> =>
        withLeaf(plan, await fetched.get(request, () => fetch(parameters)));
      return { place, request, run };
    }
  };
  return new DataFrame({ kind: 'source', source, width: columns.length }, columns);
}

/** Works around columns that the service would garble, or else leaves them out with a warning. */
function columnRequestOf(
  table: string,
  all: readonly ColumnDescription[],
  log: Log
): ColumnRequest {
  if (isFromLiquer(all) || !all.some(isUnwritable)) return { described: all };
  // Selecting the table's own name gives each row as one composite value, which PostgreSQL writes,
  // not Python.
  const own = table.split('.').at(-1)!;
  if (isPlainName(own) && !all.some(({ name }) => name === own))
    return { described: all, columnList: own, isWholeRow: true };
  const described = all.filter(each => isPlainName(each.name) && !isUnwritable(each));
  const left = all.filter(each => !described.includes(each)).map(({ name }) => `"${name}"`);
  const problem = `The Query Engine cannot send ${left.join(', ')} of the table "${table}"`;
  if (described.length === 0)
    throw new LiquerError(problem).withFinding({ code: 'no-readable-columns' });
  log.warn(`${problem}. The other columns were read.`, { code: 'columns-left-out' });
  return { described, columnList: described.map(({ name }) => name).join() };
}

/**
 * The `w` parameters that are safe to send: each keeps every row that passes `tests`, and cannot
 * make the service fail.
 */
function conditionsOf(
  tests: readonly Expression[],
  columns: readonly (StoredColumn & { name: string })[],
  takesAnyName: boolean
): string[] {
  const implied = joined(
    'AND',
    tests.map(test => impliedBy(test, columns))
  );
  const parts = 'join' in implied && implied.join === 'AND' ? implied.parts : [implied];
  return parts.flatMap(part => {
    if ('join' in part) return [];
    const { name, declared } = columns[part.index];
    // Money is read by the database's locale, and a citext off the search path is compared as text.
    const isKnown = declared !== 'money' && (declared === 'citext' || !isCitext(declared));
    const isNamed = takesAnyName ? /^\w+$/.test(name) : isPlainName(name);
    const [operator] = Object.entries(OPERATORS).find(([, sign]) => sign === part.operator)!;
    return isKnown && isNamed && /^[^'\\\n\r]+$/.test(part.text)
      ? conditionText(name, operator as OperatorName, part.text)
      : [];
  });
}
