// The package's entry point, which notebooks know as `lq`: all of api.ts, and the functions that
// act on the default engine. docs/architecture.md says what each folder is for.
import type { DataFrame, Row } from './dataframe/dataframe';
import type { CommandFunction, CommandOptions } from './engine/commands/command';
import type { Engine } from './engine/engine';
import type { Destination, EvaluateOptions } from './engine/evaluation/options';
import type { Job } from './engine/evaluation/job';
import type { State } from './engine/state/state';
import type { StateType } from './engine/state/state-type';
import type { TemplateOptions } from './engine/evaluation/options';
import { datasetOf } from './setup/create-engine';
import { defaultEngine } from './setup/default-engine';
import { ConditionsHandle, type HandleOptions } from './conditions/handle';
import type { Dataset } from './dataset/dataset';
import type { RunningServer, ServeOptions } from './server/options';
import { startService } from './setup/service';
import './setup/frame-methods';
import { runQuery } from './setup/query';

export * from './api';
export { createEngine, type EngineOptions } from './setup/create-engine';
export type { RunningServer, ServeOptions, ServiceOptions } from './server/options';
export { liquerPlugin, registerRemote } from './setup/service';
export { defaultEngine };

/**
 * Register a function whose first parameter is the result of the action before it.
 *
 * @example
 * lq.command(function dearest(prices: lq.DataFrame, count = 5) {
 *   return prices.query`sort price desc | head ${count}`;
 * });
 * await lq.query`from data/stocks.csv | dearest 3`;
 */
export function command<F extends CommandFunction>(fn: F, options?: CommandOptions): F {
  return defaultEngine().command(fn, options);
}

/**
 * Register a function that starts a query.
 *
 * @example
 * lq.firstCommand(function hello(name = 'world') {
 *   return `Hello, ${name}`;
 * });
 * await lq.query<string>`hello Ada`; // Hello, Ada
 */
export function firstCommand<F extends CommandFunction>(fn: F, options?: CommandOptions): F {
  return defaultEngine().firstCommand(fn, options);
}

/**
 * Teach the engine a kind of value: how to recognise, copy, write and read it.
 *
 * @example
 * lq.registerStateType<URL>({
 *   identifier: 'url',
 *   matches: value => value instanceof URL,
 *   writes: ['txt'],
 *   write: url => url.href
 * });
 */
export function registerStateType<T>(type: StateType<T>): void {
  defaultEngine().registerStateType(type);
}

/**
 * Run a query, and get its value with its warnings and metadata. Inside a command, it is a
 * sub-query of that command.
 *
 * @example
 * const state = await lq.evaluate('from data/stocks.csv | head 3');
 * console.log(state.warnings, await state.get().rows());
 */
export function evaluate(query: string, options?: EvaluateOptions): Promise<State> {
  return defaultEngine().evaluate(query, options);
}

/**
 * The value of a query. In a tagged template, each `${…}` is one value, and never query text.
 * Warnings are printed.
 *
 * @example
 * const limit = 100;
 * const dear = await lq.query`from data/stocks.csv | filter price > ${limit}`;
 * await dear.rows();
 */
export async function query<T = DataFrame>(
  text: string | TemplateStringsArray,
  ...values: unknown[]
): Promise<T> {
  return (await runQuery(defaultEngine(), text, values)) as T;
}

/**
 * An engine's sources, views and functions, to query with SQL.
 *
 * @example
 * lq.dataset().createView('prices', { query: 'from data/stocks.csv' });
 * await lq.query`sql SELECT max(price) FROM prices`;
 */
export function dataset(engine: Engine = defaultEngine()): Dataset {
  return datasetOf(engine);
}

/**
 * One table of a calibration set, to ask for its rows run by run.
 *
 * @example
 * const gains = lq.conditionsHandle({ purpose: 'PRODUCTION', version: 'v1_1', table: 'TrkGain' });
 * const rows = await gains.get(1000, 12);
 */
export function conditionsHandle<R = Row>(
  options: HandleOptions,
  engine: Engine = defaultEngine()
): ConditionsHandle<R> {
  return new ConditionsHandle(options, engine);
}

/**
 * Replace each `$query$` in the template with its value.
 *
 * @example
 * const page = await lq.evaluateTemplate('<h1>Prices</h1> $from data/stocks.csv | head 3$');
 */
export function evaluateTemplate(template: string, options?: TemplateOptions): Promise<string> {
  return defaultEngine().evaluateTemplate(template, options);
}

/**
 * Run a query, and write its result to a file or a store key.
 *
 * @example
 * await lq.evaluateAndSave('from data/stocks.csv | head 3', { file: 'first.xlsx' });
 */
export function evaluateAndSave(
  query: string,
  options?: Destination & EvaluateOptions
): Promise<State> {
  return defaultEngine().evaluateAndSave(query, options);
}

/**
 * Write a table, a chart or another result to a file, in the format of its extension.
 *
 * @example
 * const prices = await lq.query`from data/stocks.csv`;
 * await lq.save(prices, 'stocks.parquet');
 */
export async function save(value: unknown, file: string): Promise<void> {
  await defaultEngine().saveValue(await value, file);
}

/**
 * Start a query in the background. With a destination, its result is saved there.
 *
 * @example
 * const job = lq.submit('from data/stocks.csv', { file: 'stocks.parquet' });
 * await job.result;
 */
export function submit(query: string, destination?: Destination): Job {
  return defaultEngine().submit(query, destination);
}

/**
 * Start the web service. By default it listens on a free loopback port, with a random token.
 *
 * @example
 * const server = await lq.serve({ readOnly: true });
 * console.log(`${server.url}/q/from-data~Istocks.csv?token=${server.token}`);
 */
export function serve(options: ServeOptions = {}): Promise<RunningServer> {
  return startService(options, module.exports);
}
