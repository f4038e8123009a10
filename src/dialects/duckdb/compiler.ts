import path from 'node:path';
import type { Expression } from '../../plan/expression';
import type { Plan } from '../../plan/plan';
import { FUNCTIONS } from '../../plan/functions';
import { fill } from '../../plan/functions/row';

/** The one place where text enters SQL. */
export function quote(text: string): string {
  const quoted = `'${text.replaceAll("'", "''")}'`;
  return text.includes('\0') ? `(${quoted.replaceAll('\0', "' || chr(0) || '")})` : quoted;
}

export function quoteName(name: string): string {
  return `"${name.replaceAll('"', '""')}"`;
}

/** A path for DuckDB's readers, which would take `*`, `?` and `[` as a pattern. */
export function quotePath(file: string): string {
  return quote(path.resolve(file).replace(/[*?[]/g, '[$&]'));
}

/** `c0, c1…`. Users' names never become identifiers, which DuckDB would compare without case. */
export function columnList(width: number, from = 0): string {
  return Array.from({ length: width }, (_, index) => `c${from + index}`).join(', ');
}

export const JOINS = { inner: 'INNER', left: 'LEFT', right: 'RIGHT', outer: 'FULL' };

/** Turns a plan into one SELECT for DuckDB, which keeps row order through scans and filters. */
class Compiler {
  select(plan: Plan): string {
    const all = columnList(plan.width);
    switch (plan.kind) {
      case 'table':
        return `SELECT * FROM ${plan.table.name}`;
      case 'parquet':
        return `SELECT * FROM read_parquet(${quotePath(plan.content.path())}, hive_partitioning = false) AS p(${all})`;
      case 'source':
        throw new Error('A source must be fetched before its plan is compiled');
      case 'project':
        return `SELECT * FROM (SELECT ${this.list(plan.values)} FROM (${this.select(plan.input)})) AS p(${all})`;
      case 'filter':
        return `SELECT * FROM (${this.select(plan.input)}) WHERE ${this.expression(plan.test)}`;
      case 'sort': {
        const keys = plan.keys.map(
          key => `${this.expression(key.value)} ${key.descending ? 'DESC' : 'ASC'} NULLS LAST, `
        );
        return `SELECT ${all} FROM (${this.numbered(plan.input)}) ORDER BY ${keys.join('')}n`;
      }
      case 'slice':
        return this.slice(plan);
      case 'group': {
        const grouped = `SELECT ${this.list([...plan.keys, ...plan.aggregates])} FROM (${this.select(plan.input)})`;
        const positions = plan.keys.map((_, index) => index + 1).join(', ');
        const order = positions && ` GROUP BY ${positions} ORDER BY ${positions}`;
        return `SELECT * FROM (${grouped}${order}) AS g(${all})`;
      }
      case 'distinct': {
        const first = `row_number() OVER (PARTITION BY ${this.list(plan.keys)} ORDER BY n) = 1`;
        return `SELECT ${all} FROM (${this.numbered(plan.input)}) QUALIFY ${first} ORDER BY n`;
      }
      case 'sample': {
        const shuffle = `hash(xor(hash(n), hash(${this.literal(String(plan.seed), 'BIGINT')})))`;
        const picked = `${this.numbered(plan.input)} ORDER BY ${shuffle}, n LIMIT ${plan.count}`;
        return `SELECT ${all} FROM (${picked}) ORDER BY n`;
      }
      case 'join': {
        const [left, right] = plan.inputs;
        const order = plan.type === 'right' ? 'r.n, l.n' : 'l.n, r.n';
        return (
          `SELECT ${all} FROM (${this.numbered(left)}) AS l ${JOINS[plan.type]} JOIN ` +
          `(${this.numbered(right)}) AS r(${columnList(right.width, left.width)}, n) ` +
          `ON ${this.expression(plan.on)} ORDER BY ${order}`
        );
      }
      case 'concat':
        return plan.inputs.map(input => `(${this.select(input)})`).join(' UNION ALL ');
    }
  }

  expression(node: Expression): string {
    switch (node.kind) {
      case 'column':
        return `c${node.index}`;
      case 'literal':
        return this.literal(node.text, node.sql);
      case 'binary':
        return `(${node.operands.map(operand => this.expression(operand)).join(` ${node.operator} `)})`;
      case 'in':
        return `(${this.expression(node.value)} IN (${this.list(node.list)}))`;
      case 'not':
        return `(NOT ${this.expression(node.value)})`;
      case 'missing':
        return `(${this.expression(node.value)} IS NULL)`;
      case 'cast':
        return `${node.lenient ? 'TRY_CAST' : 'CAST'}(${this.expression(node.value)} AS ${node.sql})`;
      case 'call':
        return fill(
          FUNCTIONS[node.name].duckdb,
          node.values.map(value => this.expression(value))
        );
      case 'if':
        return `CASE WHEN ${this.expression(node.test)} THEN ${this.expression(node.yes)} ELSE ${this.expression(node.no)} END`;
      case 'aggregate': {
        const where = node.where ? ` FILTER (WHERE ${this.expression(node.where)})` : '';
        return `${FUNCTIONS[node.name].duckdb}(${this.list(node.values) || '*'})${where}`;
      }
      case 'ordinal':
        return 'row_number() OVER ()';
    }
  }

  private literal(text: string | null, sql: string): string {
    if (text === null) return `CAST(NULL AS ${sql})`;
    return sql === 'VARCHAR' ? quote(text) : `CAST(${quote(text)} AS ${sql})`;
  }

  private list(values: readonly Expression[]): string {
    return values.map(value => this.expression(value)).join(', ');
  }

  private numbered(plan: Plan): string {
    return `SELECT *, row_number() OVER () AS n FROM (${this.select(plan)})`;
  }

  private slice({ input, offset, count }: Plan & { kind: 'slice' }): string {
    // Row ids reach a page deep in a table without scanning what comes before it.
    if (input.kind === 'table' && count !== undefined) {
      return `${this.select(input)} WHERE rowid >= ${offset} AND rowid < ${offset + count}`;
    }
    if (input.kind === 'parquet' && input.summary && count !== undefined) {
      return `${this.select(input)} WHERE file_row_number >= ${offset} AND file_row_number < ${offset + count}`;
    }
    const limit = count === undefined ? '' : ` LIMIT ${count}`;
    return `SELECT * FROM (${this.select(input)})${limit} OFFSET ${offset}`;
  }
}

export const duckdb = new Compiler();
