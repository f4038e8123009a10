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

/** Register a function whose first parameter is the result of the action before it. */
export function command<F extends CommandFunction>(fn: F, options?: CommandOptions): F {
  return defaultEngine().command(fn, options);
}

/** Register a function that starts a query. */
export function firstCommand<F extends CommandFunction>(fn: F, options?: CommandOptions): F {
  return defaultEngine().firstCommand(fn, options);
}

/** Teach the engine a kind of value: how to recognise, copy, write and read it. */
export function registerStateType<T>(type: StateType<T>): void {
  defaultEngine().registerStateType(type);
}

/** Run a query. Inside a command, it is a sub-query of that command. */
export function evaluate(query: string, options?: EvaluateOptions): Promise<State> {
  return defaultEngine().evaluate(query, options);
}

/** The value of a query. As a tagged template, each `${…}` is one value: query`from a.csv | filter x > ${limit}`. */
export async function query<T = DataFrame>(
  text: string | TemplateStringsArray,
  ...values: unknown[]
): Promise<T> {
  return (await runQuery(defaultEngine(), text, values)) as T;
}

/** An engine's sources, views and functions, to query with SQL. */
export function dataset(engine: Engine = defaultEngine()): Dataset {
  return datasetOf(engine);
}

/** One table of a calibration set, to ask for its rows run by run. */
export function conditionsHandle<R = Row>(
  options: HandleOptions,
  engine: Engine = defaultEngine()
): ConditionsHandle<R> {
  return new ConditionsHandle(options, engine);
}

/** Replace each `$query$` in the template with its value. */
export function evaluateTemplate(template: string, options?: TemplateOptions): Promise<string> {
  return defaultEngine().evaluateTemplate(template, options);
}

/** Run a query, and write its result to a file or a store key. */
export function evaluateAndSave(
  query: string,
  options?: Destination & EvaluateOptions
): Promise<State> {
  return defaultEngine().evaluateAndSave(query, options);
}

/** Write a table, a chart or another result to a file, in the format of its extension. */
export async function save(value: unknown, file: string): Promise<void> {
  await defaultEngine().saveValue(await value, file);
}

/** Start a query in the background. With a destination, its result is saved there. */
export function submit(query: string, destination?: Destination): Job {
  return defaultEngine().submit(query, destination);
}

/** Start the web service. It binds to loopback, and needs its token. */
export function serve(options: ServeOptions = {}): Promise<RunningServer> {
  return startService(options, module.exports);
}
