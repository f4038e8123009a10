import type { ProgressInfo } from '../../protocol/comm';
import { joinSteps, splitSteps } from '../../query/editing/edit';
import { parseTyped, type IsCommand } from '../../query/editing/lines';
import type { Host } from '../host';
import { failureOf, type Outcome, type QueryResult } from './run';

export interface RunOptions {
  signal?: AbortSignal;
  onProgress?(progress: ProgressInfo): void;
}

/** Sends a model's queries to the host's kernel. It keeps no result, and changes no view. */
export class QueryRunner {
  /** Whether a run counts each step's rows, which is worth its cost only where steps are shown. */
  countsRows = true;

  constructor(
    private readonly host: Host,
    private readonly isCommand: IsCommand
  ) {}

  /** Run text as it was typed, with a report on each step. A syntax error is thrown before anything is sent. */
  async explore(query: string, options: RunOptions): Promise<Outcome> {
    parseTyped(query, this.isCommand);
    const canonical = joinSteps(splitSteps(query, this.isCommand));
    const params = { query, ...(!this.countsRows && { skipsCounts: true }) };
    const reply = await (await this.host.connect()).request('explore', params, options);
    options.signal?.throwIfAborted();
    return { ...reply, result: reply.result && { ...reply.result, query: canonical } };
  }

  /** Like `explore`, but any error becomes the outcome's failure. It rejects only if it is aborted. */
  async attempt(query: string, signal?: AbortSignal): Promise<Outcome> {
    try {
      return await this.explore(query, { signal });
    } catch (error) {
      signal?.throwIfAborted();
      return { steps: [], failure: failureOf(error) };
    }
  }

  /** Run a query in the URL form for its result alone. It rejects if the query fails. */
  async evaluate(query: string, options: RunOptions): Promise<QueryResult> {
    const result = await (await this.host.connect()).request('run', { query }, options);
    options.signal?.throwIfAborted();
    return { ...result, query };
  }
}
