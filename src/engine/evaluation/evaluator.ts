// evaluation/ runs a query. This file walks its steps through the cache; apply.ts runs one step,
// with the context of context.ts; faults.ts places errors in the query. traps.ts and stray-slash.ts
// catch slips in the URL form, template.ts fills templates, and job.ts runs in the background.
import { LiquerError, messageOf, QueryError } from '../../base/errors';
import { parse } from '../../query/parser';
import { extendQuery, MAX_STEPS, stepsOf, type Step } from '../../query/steps';
import {
  encodeAction,
  encodeFilename,
  type Action,
  type Argument,
  type Query
} from '../../query/tree';
import { applyAction, applyKey } from './apply';
import type { RawArgument } from '../commands/arguments';
import { OPAQUE } from '../state/basic-types';
import { CommandContext } from './context';
import type { Engine } from '../engine';
import { now, type LogEntry } from '../state/metadata';
import { pauseIfBusy } from '../../runtime/pause';
import { currentScope } from '../../runtime/scope';
import { State } from '../state/state';
import { folderWarnings, refuseStraySlash } from './stray-slash';
import { trapWarnings, type TrapWarning, type TypedAction } from './traps';
import { errorAtStep, refuseBarePath } from './faults';

type ExtraArguments = Readonly<Record<string, unknown>>;

/** One evaluation of one query text: finds the longest cached prefix, then runs the other steps. */
export class Evaluation {
  /** The input of each action that ran, for the search for traps. */
  private readonly inputs = new Map<Action, State>();

  constructor(
    private readonly engine: Engine,
    private readonly text: string,
    /** The text's tree, if the caller has parsed it in another way than `parse` does. */
    private readonly parsed?: Query
  ) {}

  /** Each step's result in turn, and whether the cache had it. */
  async *trace(): AsyncGenerator<{ state: State; wasCached: boolean }> {
    let state = await this.initial();
    for (const step of this.parse()) {
      const cached = state.record.cacheable ? await this.cached(step) : undefined;
      state = cached ?? (await this.step(state, step));
      yield { state, wasCached: cached !== undefined };
    }
  }

  /** The result if the cache has it and it is current. Runs nothing. */
  async fromCache(): Promise<State | undefined> {
    const steps = this.parse();
    const last = steps.findLastIndex(step => step.kind !== 'filename');
    const state = last < 0 ? undefined : await this.cached(steps[last]);
    return state && last < steps.length - 1 ? this.step(state, steps[steps.length - 1]) : state;
  }

  private parse(): Step[] {
    const steps = stepsOf(this.parsed ?? parse(this.text));
    if (steps.length > MAX_STEPS) {
      const reason = `A query may have at most ${MAX_STEPS} steps`;
      throw new QueryError(reason, this.text, steps[MAX_STEPS].span);
    }
    refuseBarePath(this.engine, this.text, steps);
    for (const step of steps) refuseStraySlash(this.engine, this.text, step);
    return steps;
  }

  /** The query's result. With `warnsOfTraps`, it says where the URL form may have been misread. */
  async run(extras: ExtraArguments, warnsOfTraps: boolean): Promise<State> {
    const steps = this.parse();
    if (!warnsOfTraps) return this.withExtras(steps, extras);
    const state = await this.withExtras(steps, extras).catch(async error => {
      if (!(error instanceof QueryError)) throw error;
      const advice = (await this.traps(steps)).map(({ message }) => message);
      if (advice.length === 0) throw error;
      const { offset, length } = error.position;
      const span = { start: offset, end: offset + length };
      throw new QueryError([error.reason, ...advice].join('\n'), error.query, span, {
        cause: error.cause
      }).withFinding(error.finding);
    });
    // These warnings are never cached: the plain form has the same cache key, and no traps.
    const entries = (await this.traps(steps)).map(({ message, finding }): LogEntry => ({
      kind: 'warning',
      message,
      origin: state.query,
      timestamp: now(),
      ...finding
    }));
    return entries.length > 0 ? state.with({ log: [...state.record.log, ...entries] }) : state;
  }

  /**
   * Warnings about the URL form, in links too. No step is run to find them: an action's input is
   * looked at only if this evaluation or the cache has it. `before` precedes the first step.
   */
  private async traps(steps: readonly Step[], before?: Step): Promise<TrapWarning[]> {
    const warnings: TrapWarning[] = [];
    for (const [index, step] of steps.entries()) {
      if (step.kind !== 'action') continue;
      const previous = steps[index - 1] ?? before;
      const input = async (): Promise<State | undefined> =>
        this.inputs.get(step.action) ?? (previous && this.cached(previous));
      warnings.push(
        ...(await trapWarnings(
          this.engine.findTraps,
          this.typed(step.action, steps[index + 1]),
          input
        ))
      );
      for (const given of step.action.arguments) {
        if (given.kind !== 'link') continue;
        const linked = stepsOf(given.query);
        const found = ignoresInput(given.query, linked)
          ? this.traps(linked)
          : this.traps(rebaseSteps(previous?.prefix() ?? '', linked), previous);
        warnings.push(...(await found));
      }
    }
    return warnings;
  }

  private textOf({ span }: Step): string {
    return this.text.slice(span.start, span.end);
  }

  private typed(action: Action, next?: Step): TypedAction {
    return { action, next, text: this.text, command: this.engine.registry.find(action.name, []) };
  }

  private async withExtras(steps: readonly Step[], extras: ExtraArguments): Promise<State> {
    if (Object.keys(extras).length === 0) return this.steps(steps);
    const last = steps.findLastIndex(step => step.kind === 'action');
    if (last < 0) throw new LiquerError('Named arguments need a query with a command');
    // The query's text does not hold the extras, so it cannot be their result's cache key.
    let state = (await this.steps(steps.slice(0, last))).withCaching(false);
    for (const step of steps.slice(last)) state = await this.step(state, step, extras);
    return state;
  }

  /** Runs the steps that follow the longest cached prefix. `start` is a relative link's input. */
  private async steps(steps: readonly Step[], start?: State): Promise<State> {
    let done = start?.record.cacheable === false ? 0 : steps.length;
    let state: State | undefined;
    while (done > 0 && !(state = await this.cached(steps[done - 1]))) {
      done--;
      await pauseIfBusy();
      currentScope().signal?.throwIfAborted();
    }
    state ??= start ?? (await this.initial());
    for (const step of steps.slice(done)) state = await this.step(state, step);
    return state;
  }

  /** The empty state that a query's first step is given. */
  async initial(): Promise<State> {
    const { engine } = this;
    const record = {
      query: '',
      vars: Object.freeze(engine.settingVars()),
      address: engine.address,
      sources: [],
      log: [],
      childLog: [],
      subqueries: [],
      dependencies: [await engine.dependencies.observe('settings', '')],
      cacheable: true,
      created: now(),
      // Set here so that all records have the same hidden class, which V8 copies quickly.
      filename: undefined,
      justNamed: undefined,
      resource: undefined
    };
    return new State(undefined, record, engine.types);
  }

  private async cached(step: Step): Promise<State | undefined> {
    const { address, cache, dependencies, types } = this.engine;
    const state = step.kind === 'filename' ? undefined : await cache.get(step.prefix(), types);
    if (!state) return undefined;
    if (await dependencies.areCurrent(state.record.dependencies))
      return state.record.address === address ? state : state.with({ address });
    // A stale entry that cannot be removed is still never used.
    await cache.remove(step.prefix()).catch(() => undefined);
    return undefined;
  }

  private async step(input: State, step: Step, extras: ExtraArguments = {}): Promise<State> {
    if (step.kind === 'filename') {
      const log = [
        ...input.record.log,
        ...folderWarnings(this.engine, this.text, this.parse(), step)
      ];
      return input.with({ query: step.prefix(), filename: step.filename, log });
    }
    if (step.kind === 'action') this.inputs.set(step.action, input);
    const given: RawArgument[] = [];
    for (const argument of step.kind === 'action' ? step.action.arguments : []) {
      given.push(await this.argument(argument, input));
    }
    // A lazy step waits for nothing.
    await pauseIfBusy();
    const scope = currentScope();
    try {
      scope.signal?.throwIfAborted();
      scope.onProgress?.({ action: this.textOf(step) });
      return await this.computeOrJoin(input, step, given, extras);
    } catch (error) {
      scope.signal?.throwIfAborted();
      throw errorAtStep(step, this.text, error);
    }
  }

  private async argument(argument: Argument, input: State): Promise<RawArgument> {
    if (argument.kind === 'text') return argument.text;
    const steps = stepsOf(argument.query);
    if (ignoresInput(argument.query, steps)) return this.steps(steps);
    return this.steps(rebaseSteps(input.query, steps), input);
  }

  /** Computes a step, or waits for another evaluation that is computing the same prefix. */
  private async computeOrJoin(
    input: State,
    step: Step,
    given: RawArgument[],
    extras: ExtraArguments
  ): Promise<State> {
    const { runs, dependencies } = this.engine;
    const key = step.prefix();
    const work = (): Promise<State> => this.compute(input, step, given, extras);
    if (!input.record.cacheable) return runs.alone(key, work);
    const joining = runs.has(key);
    const state = await runs.share(key, work);
    if (!joining) return state;
    // The run that we joined may have read an input that has since changed, or be volatile.
    const reusable =
      isCacheable(state) && (await dependencies.areCurrent(state.record.dependencies));
    return reusable ? state : runs.alone(key, work);
  }

  private async compute(
    input: State,
    step: Step,
    given: RawArgument[],
    extras: ExtraArguments
  ): Promise<State> {
    const context = new CommandContext(this.engine, step.prefix(), this.textOf(step));
    const result = await context.enter(() =>
      step.kind === 'action'
        ? applyAction(step.action.name, input, given, extras, context)
        : applyKey(step as Step & { kind: 'key' }, input, context)
    );
    const { signal } = currentScope();
    signal?.throwIfAborted();
    const state = context.withHistory(input, result);
    if (!isCacheable(state)) return state;
    try {
      await this.engine.cache.set(step.prefix(), state);
      return state;
    } catch (error) {
      signal?.throwIfAborted();
      context.warn(`The result could not be cached: ${messageOf(error)}`, { code: 'not-cached' });
      return context.withHistory(input, result);
    }
  }
}

function isCacheable(state: State): boolean {
  return state.record.cacheable && state.type !== OPAQUE;
}

/** Whether a link starts a query of its own, rather than going on from its action's input. */
function ignoresInput(link: Query, steps: readonly Step[]): boolean {
  return link.absolute || steps[0]?.kind === 'key';
}

/** A relative link's steps, with the prefixes they have after `base`. */
function rebaseSteps(base: string, steps: readonly Step[]): Step[] {
  let query = base;
  return steps.map(step => {
    const prefix =
      step.kind === 'key'
        ? step.prefix()
        : extendQuery(
            query,
            step.kind === 'action' ? encodeAction(step.action) : encodeFilename(step.filename)
          );
    query = prefix;
    return { ...step, prefix: () => prefix };
  });
}
