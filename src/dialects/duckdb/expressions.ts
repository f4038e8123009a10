// Writes a plan's expressions in DuckDB's SQL. Functions are spelt in plan/functions/.
import type { Aggregate, Expression } from '../../plan/expression';
import { FUNCTIONS } from '../../plan/functions';
import { fillTemplate } from '../../plan/functions/row';
import { quote } from './quoting';

export function expressionSql(node: Expression): string {
  switch (node.kind) {
    case 'column':
      return `c${node.index}`;
    case 'literal':
      if (node.text === null) return `CAST(NULL AS ${node.sql})`;
      return node.sql === 'VARCHAR' ? quote(node.text) : `CAST(${quote(node.text)} AS ${node.sql})`;
    case 'binary':
      return `(${node.operands.map(expressionSql).join(` ${node.operator} `)})`;
    case 'in':
      return `(${expressionSql(node.value)} IN (${listSql(node.list)}))`;
    case 'not':
      return `(NOT ${expressionSql(node.value)})`;
    case 'missing':
      return `(${expressionSql(node.value)} IS NULL)`;
    case 'cast':
      return `${node.lenient ? 'TRY_CAST' : 'CAST'}(${expressionSql(node.value)} AS ${node.sql})`;
    case 'call':
      return `(${fillTemplate(node.template ?? FUNCTIONS[node.name].duckdb, node.values.map(expressionSql))})`;
    case 'if':
      return `CASE WHEN ${expressionSql(node.test)} THEN ${expressionSql(node.yes)} ELSE ${expressionSql(node.no)} END`;
    case 'aggregate':
      return aggregateSql(node);
  }
}

/**
 * A condition makes the first operand missing, since every statistic skips such a row. FILTER is
 * avoided: with it, DuckDB gives each aggregate a buffer for the operands of all, so memory grows
 * as the square of their number. Only a `builtin_statistic` needs it, since `list` keeps missing values.
 */
function aggregateSql({ name, values, where, template, isDistinct }: Aggregate): string {
  const operands = values.map(expressionSql);
  const test = where && expressionSql(where);
  if (test && !template) operands[0] = `CASE WHEN ${test} THEN ${operands[0] ?? 1} END`;
  if (isDistinct) operands[0] = `DISTINCT ${operands[0]}`;
  const text = fillTemplate(template ?? FUNCTIONS[name].duckdb, operands);
  return test && template ? `${text} FILTER (${test})` : text;
}

export function listSql(values: readonly Expression[]): string {
  return values.map(expressionSql).join(', ');
}
