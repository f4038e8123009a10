// Lines of JSON to and from the Python package. Either side may call the other, at any depth.
import { AsyncLocalStorage } from 'node:async_hooks';
import fs from 'node:fs';
import { findingOf, LiquerError, messageOf } from '../../base/errors';
import { currentScope, untilAborted, withScope, type Scope } from '../../runtime/scope';
import { Output } from '../messaging/output';

export interface Request {
  id: number;
  method: string;
  params: unknown;
  /** The id of our call that Python was serving when it made this request, if any. */
  within?: number;
}

/**
 * Python's reply to one of our calls. With `isWorded`, `error` is a whole message for the user.
 * Otherwise it describes an exception, which the evaluator reports as the command's failure.
 */
export interface Answer {
  answers: number;
  result?: unknown;
  error?: string;
  isWorded?: boolean;
}

interface Call {
  readonly scope: Scope;
  /** The errors of the requests that Python made during this call. They reach it only as text. */
  readonly failures: unknown[];
  settle(answer: Answer): void;
}

export class Channel {
  /** The request that the running code serves. Python answers its calls on the thread that waits for it. */
  private readonly served = new AsyncLocalStorage<{ id: number; output: Output }>();
  private readonly running = new Map<number, AbortController>();
  private readonly calls = new Map<number, Call>();
  private lastCall = 0;

  constructor(private readonly write: (line: string) => void) {}

  /** Where the request that is being served shows things. */
  get output(): Output | undefined {
    return this.served.getStore()?.output;
  }

  send(message: object): void {
    this.write(`${JSON.stringify(message)}\n`);
  }

  /** Calls Python. It may write a table to `params.file`, which is deleted if the call fails. */
  async call<T>(method: string, params: { file?: string; [name: string]: unknown }): Promise<T> {
    const call = ++this.lastCall;
    const scope = currentScope();
    const failures: unknown[] = [];
    const answered = new Promise<Answer>(settle =>
      this.calls.set(call, { scope, failures, settle })
    );
    this.send({ call, method, params, during: this.served.getStore()?.id });
    try {
      const { result, error, isWorded } = await untilAborted(answered, scope.signal);
      if (error === undefined) return result as T;
      if (!isWorded) throw new Error(error);
      // If Python only passed one of our own errors on, it keeps its finding.
      const cause = failures.findLast(failure => messageOf(failure) === error);
      throw cause
        ? new LiquerError(error, { cause }).withFinding(findingOf(cause))
        : new LiquerError(error);
    } catch (error) {
      // After an interrupt, Python may still be writing.
      const { file } = params;
      if (file) void answered.then(() => fs.rmSync(file, { force: true }));
      throw error;
    }
  }

  receive(answer: Answer): void {
    this.calls.get(answer.answers)?.settle(answer);
    this.calls.delete(answer.answers);
  }

  /** A request from inside a command runs in that command's scope, as its sub-query. */
  async serve({ id, within = 0 }: Request, work: () => unknown): Promise<void> {
    const outer = this.calls.get(within)?.scope;
    const controller = new AbortController();
    const signal = outer?.signal
      ? AbortSignal.any([outer.signal, controller.signal])
      : controller.signal;
    const output = new Output({
      publish: (type, content) => this.send({ during: id, type, content })
    });
    const run = async (): Promise<unknown> =>
      outer ? work() : output.withProgress(async onProgress => withScope({ onProgress }, work));
    this.running.set(id, controller);
    try {
      const result = await this.served.run({ id, output }, () =>
        untilAborted(withScope({ ...outer, signal, versions: new Map() }, run), signal)
      );
      this.send({ id, result });
    } catch (error) {
      output.closeProgressBars();
      this.calls.get(within)?.failures.push(error);
      this.send({ id, error: messageOf(error) });
    } finally {
      this.running.delete(id);
    }
  }

  cancel(id: number): void {
    this.running.get(id)?.abort(new LiquerError('The query was interrupted'));
  }
}
