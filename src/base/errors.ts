// base/ holds what every other folder may use, in the browser and in Node. This file has the error
// classes; finding.ts has the data that errors and warnings carry, position.ts their place in a
// query, and suggest.ts their "Did you mean". The other files are helpers that stand alone.
import type { Finding } from './finding';
import { excerptWithCarets, positionOf, type Position, type Span } from './position';

/**
 * A fault in what the user asked for or supplied. Its message is complete without a stack. Throw
 * one from a command or a source for anything that the user can correct.
 *
 * @example
 * lq.command(function root(value: number) {
 *   if (value < 0) throw new lq.LiquerError(`${value} has no square root`);
 *   return Math.sqrt(value);
 * });
 */
export class LiquerError extends Error {
  override name = 'LiquerError';
  /** @internal The message for someone who typed the URL form, if it differs. */
  inUrlForm?: string;
  /** @internal What the error is about, for code that acts on it. */
  finding: Finding = { code: 'invalid' };

  /** @internal Give the error its own code, and its place and fixes if it has any. */
  withFinding(finding: Finding): this {
    this.finding = finding;
    return this;
  }

  /** @internal Add advice that holds for the URL form alone. */
  withUrlHint(hint: string): this {
    return this.wordedForUrl(`${this.message} ${hint}`);
  }

  /** @internal Set the whole message for someone who typed the URL form. */
  wordedForUrl(message: string): this {
    this.inUrlForm = message;
    return this;
  }
}

/** A fault inside one argument, such as a formula. `span` counts from the start of `argument`. */
export class ArgumentError extends LiquerError {
  /** @internal */
  override finding: Finding = { code: 'bad-argument' };

  constructor(
    message: string,
    readonly argument: string,
    readonly span: Span
  ) {
    super(message);
  }
}

/** @internal A word that a command cannot take. The engine points at it, and adds the command's usage. */
export class WordError extends ArgumentError {
  constructor(message: string, word: string) {
    super(message, word, { start: 0, end: word.length });
  }
}

/** A file, key or address that does not exist. */
export class NotFoundError extends LiquerError {
  override name = 'NotFoundError';
  /** @internal */
  override finding: Finding = { code: 'not-found' };
}

/**
 * A fault at a place in a query. The message shows the query with a caret under that place.
 *
 * @example
 * try {
 *   await lq.evaluate('from data/stocks.csv | sort prize');
 * } catch (error) {
 *   if (error instanceof lq.QueryError) console.log(error.reason, error.position.column);
 * }
 */
export class QueryError extends LiquerError {
  override name = 'QueryError';
  /** @internal That of its cause, if it has one. */
  override finding: Finding = { code: 'bad-query' };
  /** The place in `query`: its offset and length, and its line and column from 1. */
  readonly position: Position;

  constructor(
    /** The message without the query and caret. */
    readonly reason: string,
    /** The text of the query that failed. */
    readonly query: string,
    span: Span,
    options?: { cause?: unknown }
  ) {
    super(`${reason}\n${excerptWithCarets(query, span)}`, options);
    this.position = positionOf(query, span);
    if (options?.cause !== undefined) this.finding = findingOf(options.cause);
  }
}

/**
 * A query that cannot be parsed.
 *
 * @example
 * try {
 *   lq.parse('from "a.csv');
 * } catch (error) {
 *   if (error instanceof lq.QuerySyntaxError) console.log(error.reason); // Expected a closing quote…
 * }
 */
export class QuerySyntaxError extends QueryError {
  override name = 'QuerySyntaxError';
  /** @internal */
  override finding: Finding = { code: 'syntax' };
}

/** The finding of anything that was thrown. An error that is not ours has the code `failed`. */
export function findingOf(error: unknown): Finding {
  return error instanceof LiquerError ? error.finding : { code: 'failed' };
}

export function messageOf(error: unknown): string {
  const message = (error as { message?: unknown } | null)?.message;
  return typeof message === 'string' ? message : String(error);
}

/** Rethrow an error without its place in the query, for a user who wrote something else, such as SQL. */
export function withoutQuery(error: unknown): never {
  throw error instanceof QueryError && error.cause instanceof LiquerError ? error.cause : error;
}
