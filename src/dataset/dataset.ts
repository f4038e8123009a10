// This folder makes an engine's sources, views and functions look like one database. `Dataset` is
// the public face. catalogue.ts holds them and finds the table that a name means, definitions.ts
// holds what SQL's CREATE has made, source.ts is the interface that a source implements, and sql/
// runs users' SQL.
import type { Row } from '../dataframe/dataframe';
import type { CommandFunction } from '../engine/commands/command';
import { currentContext, CommandContext } from '../engine/evaluation/context';
import type { Engine } from '../engine/engine';
import { TO_CONSOLE } from '../runtime/log';
import { LiquerError, withoutQuery } from '../base/errors';
import { parse } from '../query/parser';
import { actionText } from '../query/tree';
import { catalogueOf, VIEWS, type Catalogue } from './catalogue';
import type { ExposureOptions } from './exposure-options';
import type { TableSource } from './source';
import { UserFunction, type FunctionSignature } from './sql/functions';
import { SqlBuilder, SqlQuery, type SqlRunner } from './sql/query';

/**
 * An engine's sources, views and functions, as one read-only database. Get it from `dataset()`.
 *
 * @example
 * const data = lq.dataset().addServer('crm', new lq.Records({ users: [{ id: 1 }, { id: 2 }] }));
 * await data.query('select id from users where id > ?', 1).rows(); // [{ id: 2 }]
 */
export class Dataset {
  readonly #catalogue: Catalogue;
  readonly #runner: SqlRunner;

  /** @internal */
  constructor(engine: Engine) {
    this.#catalogue = catalogueOf(engine);
    engine.tables = {
      sources: () => this.#catalogue.sourceNames(),
      list: source => this.#catalogue.tables(source),
      columns: table => this.query(`FROM ${table}`).schema()
    };
    engine.branches.set('Sources', {
      isShown: () => this.#catalogue.sourceNames().length > 0,
      children: path => this.#catalogue.browse(path)
    });
    this.#runner = {
      async run(text, parameters) {
        const extras =
          parameters.length > 0 ? { parameters: parameters.map(value => ({ value })) } : {};
        const state = await engine
          .evaluate(actionText('sql', text), { extras })
          .catch(withoutQuery);
        if (!currentContext()) state.warnings.forEach(TO_CONSOLE.warn);
        return state.get();
      },
      async describe(text, parameters) {
        // Loaded on first use, so that making an engine does not load DuckDB.
        const { describeScript } = await import('./sql/script');
        return describeScript(text, parameters, currentContext() ?? new CommandContext(engine, ''));
      }
    };
  }

  /** Add or replace a source. Its tables are `name.table`, or `table` where no earlier source has one. */
  addServer(name: string, source: TableSource): this {
    if (!/^[\p{L}_][\p{L}\p{N}_]*$/u.test(name) || name === VIEWS)
      throw new LiquerError(
        `"${name}" cannot name a server. Use letters, digits and _, and not "${VIEWS}".`
      );
    if (typeof source?.tables !== 'function' || typeof source.open !== 'function')
      throw new LiquerError(`The server "${name}" needs the methods tables() and open()`);
    return this.change(() => this.#catalogue.sources.set(name, source));
  }

  /**
   * Name an SQL statement, or with `{ query }`, a LiQuer query. SQL can then read it as a table.
   *
   * @example
   * lq.dataset().createView('cheap', "FROM 'prices.csv' WHERE price < 10");
   */
  createView(name: string, definition: string | { query: string }): this {
    const query =
      typeof definition === 'string'
        ? actionText('sql', definition)
        : parse(definition.query).encode();
    return this.change(() => this.#catalogue.views.set(name, query));
  }

  /**
   * Make a synchronous function available in SQL. With a missing argument, its result is missing.
   *
   * @example
   * lq.dataset().addFunction('twice', { parameters: ['float'], returns: 'float' }, x => 2 * x);
   */
  addFunction(name: string, signature: FunctionSignature, fn: CommandFunction): this {
    return this.change(() =>
      this.#catalogue.functions.set(name.toLowerCase(), new UserFunction(name, fn, signature))
    );
  }

  /** Offer tables and functions on the service's Query Engine routes, as the database `name`. */
  expose(name: string, options: ExposureOptions): this {
    this.#catalogue.exposed.set(name, { ...options });
    return this;
  }

  /** A query in DuckDB's SQL. The parameters are bound to `?`, or to `$1`, `$2`…. */
  query<R = Row>(text: string, ...parameters: unknown[]): SqlQuery<R> {
    return new SqlQuery(this.#runner, text, parameters);
  }

  /** Start building a query, with these SQL expressions as its columns. With none, it takes all. */
  select<R = Row>(...columns: string[]): SqlBuilder<R> {
    return new SqlBuilder(this.#runner, [
      { clause: 'SELECT', text: columns.join(', ') || '*', values: [] }
    ]);
  }

  /** Forget what was fetched from one source, or from all, before its lifetime is over. */
  refresh(source?: string): void {
    this.#catalogue.refresh(source);
  }

  private change(work: () => unknown): this {
    work();
    this.#catalogue.changed();
    return this;
  }
}
