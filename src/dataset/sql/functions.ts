// Lets SQL call a user's TypeScript functions.
import type { DuckDBConnection, DuckDBListValue, DuckDBType, DuckDBValue } from '@duckdb/node-api';
import { quote, quoteName } from '../../dialects/duckdb/quoting';
import { withConnection } from '../../dataframe/database';
import type { CommandFunction } from '../../engine/commands/command';
import { stringifyJson } from '../../base/json';
import { LiquerError, messageOf } from '../../base/errors';

const TYPES = {
  text: 'VARCHAR',
  integer: 'BIGINT',
  float: 'DOUBLE',
  boolean: 'BOOLEAN',
  date: 'DATE',
  timestamp: 'TIMESTAMP'
};

/**
 * The type of a value that passes between SQL and a user's function. A `date` or `timestamp` is a
 * `Date`, and an `integer` is a number, or a bigint if a number cannot hold it.
 *
 * @example
 * const parameters: lq.ValueType[] = ['text', 'integer'];
 * lq.dataset().addFunction('times', { parameters, returns: 'text' }, (text, n) => text.repeat(n));
 */
export type ValueType = keyof typeof TYPES;

/**
 * The types that a function for SQL takes and gives.
 *
 * @example
 * const signature: lq.FunctionSignature = { parameters: ['float'], returns: 'float', aggregate: true };
 * lq.dataset().addFunction('spread', signature, xs => Math.max(...xs) - Math.min(...xs));
 */
export interface FunctionSignature {
  /** The type of each argument, in order. */
  parameters: readonly ValueType[];
  /** A type; or for a table function, which returns a list of objects, the type of each column. */
  returns: ValueType | Readonly<Record<string, ValueType>>;
  /** It gets a list for each parameter: the values of one group. */
  aggregate?: boolean;
}

const isTime = (type: unknown): boolean => type === 'date' || type === 'timestamp';
let registered = 0;

/**
 * A TypeScript function in SQL. DuckDB's functions are shared by the whole process and cannot be
 * replaced, so each gets a number, and a statement's own connection has a macro with its name.
 * @internal
 */
export class UserFunction {
  private internalName?: Promise<string>;

  constructor(
    readonly name: string,
    readonly fn: CommandFunction,
    readonly signature: FunctionSignature
  ) {
    const { parameters, returns } = signature;
    if (!/^[a-z_]\w*$/i.test(name)) throw new LiquerError(`"${name}" cannot name an SQL function`);
    const unknown = [
      ...parameters,
      ...(typeof returns === 'string' ? [returns] : Object.values(returns))
    ].find(type => !Object.hasOwn(TYPES, type));
    if (unknown !== undefined)
      throw new LiquerError(
        `"${unknown}" is not one of the types ${Object.keys(TYPES).join(', ')}`
      );
  }

  /**
   * Defines the macro. Times cross as milliseconds, a group's values as a list, and a table
   * function's rows as JSON text, so one scalar function serves all three kinds.
   */
  async defineOn(connection: DuckDBConnection): Promise<void> {
    const { parameters, returns, aggregate } = this.signature;
    const names = parameters.map((_, index) => `liquer_${index}`);
    const values = names
      .map((name, index) =>
        isTime(parameters[index]) ? `epoch_ms(CAST(${name} AS TIMESTAMP))` : name
      )
      .map(value => (aggregate ? `list(${value})` : value));
    let body = `${await (this.internalName ??= this.register())}(${values.join(', ')})`;
    if (typeof returns === 'object') {
      const shape = JSON.stringify([
        Object.fromEntries(Object.entries(returns).map(([name, type]) => [name, TYPES[type]]))
      ]);
      body = `TABLE SELECT unnest(r) FROM (SELECT unnest(from_json_strict(${body}, ${quote(shape)})) AS r)`;
    } else if (isTime(returns)) body = `CAST(epoch_ms(${body}) AS ${TYPES[returns]})`;
    await connection.run(
      `CREATE TEMP MACRO ${quoteName(this.name)}(${names.join(', ')}) AS ${body}`
    );
  }

  /** A statement that calls a table function with parameters given as text. */
  callWithText(values: readonly string[]): string {
    const { parameters } = this.signature;
    if (values.length !== parameters.length)
      throw new LiquerError(
        `${this.name} takes ${parameters.length} argument(s), not ${values.length}`
      );
    const unfit = values.find(
      (text, index) => parameters[index] === 'integer' && !/^-?\d+$/.test(text)
    );
    if (unfit !== undefined)
      throw new LiquerError(`${this.name} takes a whole number, not "${unfit}"`);
    return `FROM ${quoteName(this.name)}(${parameters.map(type => `?::${TYPES[type]}`).join(', ')})`;
  }

  private async register(): Promise<string> {
    const duck = await import('@duckdb/node-api');
    const { parameters, returns, aggregate } = this.signature;
    const duckTypes = {
      text: duck.VARCHAR,
      integer: duck.BIGINT,
      float: duck.DOUBLE,
      boolean: duck.BOOLEAN,
      date: duck.BIGINT,
      timestamp: duck.BIGINT
    };
    const name = `liquer_function_${++registered}`;
    const scalar = duck.DuckDBScalarFunction.create({
      name,
      parameterTypes: parameters.map((type): DuckDBType =>
        aggregate ? duck.LIST(duckTypes[type]) : duckTypes[type]
      ),
      returnType: typeof returns === 'object' ? duck.VARCHAR : duckTypes[returns],
      mainFunction: (info, input, output) => {
        try {
          const columns = parameters.map((_, index) => input.getColumnVector(index));
          for (let row = 0; row < input.rowCount; row++)
            output.setItem(row, this.apply(columns.map(column => column.getItem(row))));
          output.flush();
        } catch (error) {
          info.setError(`${this.name}: ${messageOf(error)}`);
        }
      }
    });
    await withConnection(async connection => {
      const taken = await connection.runAndReadAll(
        'FROM duckdb_functions() WHERE function_name = $1',
        [this.name.toLowerCase()]
      );
      if (taken.currentRowCount > 0)
        throw new LiquerError(`SQL has a function ${this.name} already. Give yours another name.`);
      connection.registerScalarFunction(scalar);
    });
    return name;
  }

  /** Calls the function for one row, and checks that its result has the declared type. */
  private apply(values: DuckDBValue[]): DuckDBValue {
    if (values.includes(null)) return null;
    const { parameters, returns, aggregate } = this.signature;
    const result = this.fn(
      ...parameters.map((type, index) =>
        aggregate
          ? (values[index] as DuckDBListValue).items.map(item => fromDuckDB(item, type))
          : fromDuckDB(values[index], type)
      )
    );
    if (result == null) return null;
    const fits = {
      table: Array.isArray(result),
      text: typeof result === 'string',
      integer:
        Number.isSafeInteger(result) ||
        (typeof result === 'bigint' && BigInt.asIntN(64, result) === result),
      float: typeof result === 'number',
      boolean: typeof result === 'boolean',
      date: Object.prototype.toString.call(result) === '[object Date]'
    };
    const kind = typeof returns === 'object' ? 'table' : returns === 'timestamp' ? 'date' : returns;
    if (!fits[kind])
      throw new Error(`it returned ${String(result).slice(0, 50)}, which is no ${kind}`);
    if (kind === 'table') return stringifyJson(result);
    return kind === 'integer'
      ? BigInt(result as number)
      : kind === 'date'
        ? BigInt(Number(result))
        : (result as DuckDBValue);
  }
}

function fromDuckDB(value: DuckDBValue, type: ValueType): unknown {
  if (value !== null && isTime(type)) return new Date(Number(value));
  return typeof value === 'bigint' && Number.isSafeInteger(Number(value)) ? Number(value) : value;
}
