// Keeps a user's SQL away from files, settings and other users' results, which share one DuckDB.
import { LiquerError } from '../../base/errors';
import { isRefusedFunction } from '../../dialects/duckdb/refused-functions';
import { nodesIn, type Node } from './syntax';

/**
 * The allowed table functions, which make rows from their arguments alone. Others read files or
 * DuckDB's state.
 */
const TABLE_FUNCTIONS = ['range', 'generate_series', 'unnest', 'repeat', 'json_each', 'json_tree'];

export function checkFunction(name: string): void {
  if (isRefusedFunction(name)) throw new LiquerError(`The function ${name} is not available`);
}

/**
 * Throws if a query could reach past the dataset's tables. `ownFunctions` are the user's, in lower
 * case.
 */
export function checkAllowed(root: Node, ownFunctions: readonly string[]): void {
  for (const node of nodesIn(root)) {
    if (node.type === 'TABLE_FUNCTION') {
      const { function_name: name, schema } = node.function;
      if (schema || ![...TABLE_FUNCTIONS, ...ownFunctions].includes(name?.toLowerCase()))
        throw new LiquerError(
          `The table function ${name} is not available. Name a file or folder in quotes instead, as in FROM 'prices.csv', or use read_csv, read_parquet, read_json or read_xlsx.`
        ).withFinding({ code: 'table-function-refused' });
    }
    if (node.class === 'FUNCTION') checkFunction(node.function_name);
    if (node.type === 'SHOW_REF' && !node.query)
      throw new LiquerError(
        'This SHOW is not available. SHOW TABLES lists the tables, and DESCRIBE takes a table or a query.'
      ).withFinding({ code: 'show-refused' });
    if (node.type === 'BASE_TABLE' && (node.schema_name || node.catalog_name))
      throw new LiquerError(
        `Write this table's name in one pair of quotes, as "${node.schema_name}.${node.table_name}"`
      ).withFinding({ code: 'qualified-table-name' });
  }
}
