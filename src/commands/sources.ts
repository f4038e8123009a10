// Commands over the dataset: its sources' tables, and SQL.
import { DataFrame } from '../dataframe/dataframe';
import { operationsOf } from '../dataframe/localize';
import type { Context } from '../engine/evaluation/context';
import { isPlainObject } from '../base/json';
import { requireWritable } from '../runtime/scope';
import type { State } from '../engine/state/state';
import { actionText } from '../query/tree';
import { catalogueOf } from '../dataset/catalogue';
import { command, firstCommand, SAMPLE, verb } from './definition';

const anySource = { server: { type: 'server', optional: true } } as const;

/**
 * The value to bind to an SQL parameter. Text that spells a number becomes one, since DuckDB would
 * round the text "1.5" to compare it with integers. `{ value }` passes a value unchanged.
 */
function valueOf(given: unknown): unknown {
  if (isPlainObject(given)) return given.value;
  const isNumber = typeof given === 'string' && /^-?(0|[1-9]\d*)(\.\d+)?$/.test(given);
  if (!isNumber) return given;
  return given.includes('.') ? Number(given) : BigInt(given);
}

export const SOURCE_COMMANDS = [
  firstCommand(
    {
      name: 'table_from',
      doc: "A table of one of the dataset's servers, or of `views`. The steps after it run at the source where they can.",
      example: 'table_from-samples-stocks',
      args: { server: 'server', table: 'table' }
    },
    // `server` is the released name of the argument, which `extras` can give.
    (context: Context, server: string, table: string) =>
      catalogueOf(context.engine).open(server, table, context)
  ),
  command(
    {
      name: 'sql',
      doc: 'Run SQL over the dataset, variables and files. Of several statements, the last gives the result. The dataframe before it, if any, is the table `input`. Further arguments are bound to `?`: plain numbers as numbers, the rest as text.',
      example: `${SAMPLE}/sql-select~.weather,count(*)~.from~.input~.group~.by~.1`,
      args: { statement: 'str', parameters: 'any' }
    },
    async (state: State, context: Context, statement: string, ...parameters: unknown[]) => {
      const { runScript } = await import('../dataset/sql/script');
      const { frame, isVolatile } = await runScript(
        statement,
        parameters.map(valueOf),
        context,
        state
      );
      return state.withData(frame).withCaching(!isVolatile);
    }
  ),
  firstCommand(
    {
      name: 'tables',
      doc: "List the dataset's tables, or one server's.",
      example: 'tables',
      volatile: true,
      args: anySource
    },
    async (context: Context, server?: string) => {
      const catalogue = catalogueOf(context.engine);
      const columns = { server: [] as string[], table: [] as string[], query: [] as string[] };
      for (const name of server ? [server] : catalogue.sourceNames()) {
        const listed = server ? catalogue.tables(name) : catalogue.allowedTables(name, context);
        for (const table of await listed) {
          columns.server.push(name);
          columns.table.push(table);
          columns.query.push(actionText('table_from', name, table));
        }
      }
      return DataFrame.from(columns);
    }
  ),
  verb(
    {
      name: 'explain',
      doc: "Say what runs where to give this dataframe's rows.",
      example: 'eq-weather-sun/explain'
    },
    async (df: DataFrame) =>
      (await operationsOf(df.plan))
        .map(({ place, request }) => `${place}:\n${request.replace(/^/gm, '  ')}`)
        .join('\n')
  ),
  firstCommand(
    {
      name: 'refresh',
      doc: 'Forget what was fetched from one server, or from all, so that queries ask again.',
      example: 'refresh',
      volatile: true,
      args: anySource
    },
    (context: Context, server?: string) => {
      requireWritable();
      catalogueOf(context.engine).refresh(server || undefined);
      return `Refreshed ${server || 'all servers'}`;
    }
  )
];
