import { LiquerError } from '../../base/errors';
import { nodesIn, type Node } from './syntax';

/** These make rows from their arguments alone. The others read files or DuckDB's own state. */
const TABLE_FUNCTIONS = ['range', 'generate_series', 'unnest', 'repeat', 'json_each', 'json_tree'];
const REFUSED_FUNCTIONS =
  /^(current_setting|current_query|getvariable|getenv|json_(de)?serialize_\w+|pg_get_\w+|get_block_size|write_log|sleep_ms|pg_sleep|liquer_function_\d+)$/;

export function checkFunction(name: string): void {
  if (REFUSED_FUNCTIONS.test(name.toLowerCase()))
    throw new LiquerError(`The function ${name} is not available`);
}

/** Refuse what would reach past the dataset's tables: files, settings, other users' results. */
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
