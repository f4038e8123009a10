// DuckDB runs a PIVOT that lists no values as several statements, which take no parameters and
// whose tree it does not show. So the values are found first, and written into the query.
import { quote } from '../../dialects/duckdb/quoting';
import { LiquerError } from '../../base/errors';
import {
  applyEdits,
  splitAt,
  textOf,
  tokensOf,
  type Edit,
  type Token
} from '../../query/sql-outline';

const MAX_VALUES = 1000;
/** The words that end a PIVOT's ON clause. */
const AFTER_ON = /^(using|group|order|limit|offset|union|except|intersect)$/;
const QUERY_START = /^(select|from|with|values)$/;

/** An enum type with no values. `IN` takes it where there are none, since `IN ()` is a syntax error. */
export const NO_VALUES = 'liquer_no_values';

/** Runs a query, and gives its one column. */
type ValueFinder = (query: string) => Promise<string[]>;

/** The query, with `IN (…)` after each column that a PIVOT spreads. */
export async function withPivotValues(sql: string, find: ValueFinder): Promise<string> {
  const edits: Edit[] = [];
  // These tokens' text with the edits so far. Inner and earlier pivots are done first, so a later
  // one's source already has their lists.
  const editedTextOf = (tokens: readonly Token[]): string => {
    const [{ start }, { end }] = [tokens[0], tokens.at(-1)!];
    const inside = edits.filter(edit => edit.start >= start && edit.end <= end);
    return applyEdits(sql.slice(0, end), inside).slice(start);
  };
  // A level is the tokens inside one pair of brackets. `scopes` are the WITH clauses around it,
  // which the query for the values needs too.
  const visit = async (level: readonly Token[], scopes: readonly Token[][]): Promise<void> => {
    const scopesAt = (at: number): Token[][] => [...scopes, withClause(level, at)];
    for (const [at, { inner }] of level.entries()) if (inner) await visit(inner, scopesAt(at));
    for (const at of level.keys()) {
      const { source, columns } = pivotAt(level, at) ?? { source: [], columns: [] };
      for (const column of columns) {
        const hasIn = column.at(-2)?.word === 'in';
        const given = column.at(-1)!;
        if (hasIn && !QUERY_START.test(given.inner?.[0]?.word ?? '')) continue;
        const value = textOf(sql, hasIn ? column.slice(0, -2) : column);
        const valuesQuery = hasIn
          ? `SELECT CAST(#1 AS VARCHAR) FROM ${editedTextOf([given])} WHERE #1 IS NOT NULL`
          : `SELECT DISTINCT CAST((${value}) AS VARCHAR) FROM ${editedTextOf(source)} WHERE (${value}) IS NOT NULL ORDER BY 1`;
        const query = scopesAt(at).reduceRight(
          (inner, scope) => (scope.length > 0 ? `${editedTextOf(scope)} FROM (${inner})` : inner),
          valuesQuery
        );
        const values = [...new Set(await find(query))];
        if (values.length > MAX_VALUES)
          throw new LiquerError(
            `A PIVOT spreads at most ${MAX_VALUES} values, and ${value} has ${values.length}. Choose some with IN (…).`
          ).withFinding({ code: 'too-many-pivot-values' });
        const list = values.length > 0 ? `(${values.map(quote).join(', ')})` : NO_VALUES;
        const start = hasIn ? given.start : given.end;
        const kept = edits.filter(edit => edit.start <= start || edit.start >= given.end);
        edits.splice(0, Infinity, ...kept, {
          start,
          end: given.end,
          text: hasIn ? list : ` IN ${list}`
        });
      }
    }
  };
  await visit(tokensOf(sql), []);
  return applyEdits(sql, edits);
}

/** The parts of `PIVOT source ON columns`, if one starts here. */
function pivotAt(
  level: readonly Token[],
  at: number
): { source: Token[]; columns: Token[][] } | undefined {
  if (!/^pivot(_wider)?$/.test(level[at].word) || /^(as|\.)$/.test(level[at - 1]?.word))
    return undefined;
  const rest = level.slice(at + 1);
  // The standard's form, `source PIVOT (… FOR … IN …)`, always has a list.
  if (rest[0]?.inner?.some(({ word }) => word === 'for')) return undefined;
  // The source may have joins, each with its own ON or USING. The first ON beyond those is the
  // PIVOT's.
  let joins = 0;
  const on = rest.findIndex(({ word }, index) => {
    if (word === 'join') joins++;
    if (/^(cross|natural|positional)$/.test(word)) joins--;
    const isCondition = word === 'on' || (word === 'using' && rest[index + 1]?.word === '(');
    return isCondition && joins-- === 0;
  });
  if (on < 1 || rest[on].word !== 'on') return undefined;
  const end = rest.findIndex(({ word }, index) => index > on && AFTER_ON.test(word));
  return {
    source: rest.slice(0, on),
    columns: splitAt(rest.slice(on + 1, end < 0 ? undefined : end), ',')
  };
}

/** The part of a level's WITH clause that is complete before a position. */
function withClause(level: readonly Token[], position: number): Token[] {
  if (level[0].word !== 'with') return [];
  let end = 0;
  for (let at = 1; at < position; at++) {
    if (!level[at].inner || !/^(as|materialized)$/.test(level[at - 1].word)) continue;
    end = at + 1;
    if (level[end]?.word !== ',') break;
  }
  return level.slice(0, end);
}
