import { LatestRequest } from '../kernel-client';
import type { Outcome, QueryResult } from './run';
import type { QueryRunner } from './runner';

/**
 * A query that is being tried, as by a step's form. Its result is shown in place of the model's,
 * but the model's text, steps and undo history stay as they are.
 */
export class Trial {
  /** Undefined while nothing is being tried, or if the query that was tried last failed. */
  result?: QueryResult;
  private readonly requests = new LatestRequest();

  constructor(
    private readonly runner: QueryRunner,
    private readonly onResult: () => void
  ) {}

  /**
   * Show a query's result until `end`, or until the model's next run. Gives undefined if one of
   * those, or another trial, came before the reply.
   */
  async run(query: string): Promise<Outcome | undefined> {
    const outcome = await this.runner.attempt(query, this.requests.next()).catch(() => undefined);
    if (outcome && outcome.result !== this.result) {
      this.result = outcome.result;
      this.onResult();
    }
    return outcome;
  }

  /** Give up the request in flight. A result that is on screen stays there. */
  abort(): void {
    this.requests.next();
  }

  /** Give up the request in flight, and go back to the model's own result. */
  end(): void {
    this.abort();
    this.hide();
  }

  hide(): void {
    if (!this.result) return;
    this.result = undefined;
    this.onResult();
  }
}
