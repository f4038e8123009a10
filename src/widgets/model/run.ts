// What a run of a query gives, and helpers to read it.
import { messageOf, QuerySyntaxError } from '../../base/errors';
import type { Failure, Result, StepReport } from '../../protocol/comm';
import { TABLE_MIME, type TableOutput } from '../../protocol/outputs';
import { KernelFailure } from '../kernel-client';

/** A result, with its query in the URL form. */
export type QueryResult = Result & { query: string };

/** What running a query gave: a report on each step that succeeded, and a result or a failure. */
export interface Outcome {
  steps: StepReport[];
  result?: QueryResult;
  failure?: Failure;
}

export function tableOf(result: Result | undefined): TableOutput | undefined {
  return result?.bundle[TABLE_MIME] as TableOutput | undefined;
}

/** Any error as a `Failure`. A syntax error gives its position, in place of a line with a caret. */
export function failureOf(error: unknown): Failure {
  if (error instanceof KernelFailure) return error.failure;
  return error instanceof QuerySyntaxError
    ? { message: error.reason, position: error.position }
    : { message: messageOf(error) };
}
