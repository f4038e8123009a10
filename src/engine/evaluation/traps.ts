// A trap is an action in the URL form that parses, but probably not as its writer meant: "-", "/"
// and "%" are syntax there, and quotes are not. This file words the warnings. Finding traps needs
// dataframes, so commands/url-traps/ does that, and setup/ hands it to the engine.
import type { Finding } from '../../base/finding';
import type { Step } from '../../query/steps';
import { formatAction, type Action } from '../../query/tree';
import { encodeToken } from '../../query/token';
import { currentScope } from '../../runtime/scope';
import type { Command } from '../commands/command';
import type { State } from '../state/state';

/** @internal An action, with what stands around it. */
export interface TypedAction {
  readonly action: Action;
  readonly command?: Command;
  readonly next?: Step;
  /** The whole query, as it was typed. */
  readonly text: string;
}

/** @internal */
export interface Trap {
  /** The code of the warning's finding. */
  readonly code: string;
  /** How the action was read. */
  readonly reason: string;
  /** The arguments that were probably meant. */
  readonly meant: readonly string[];
}

/** @internal Finds one action's traps. `input` gives its input, if that needs nothing to run. */
export type TrapFinder = (
  typed: Required<Omit<TypedAction, 'next'>> & TypedAction,
  input: () => Promise<unknown>
) => Promise<Trap[]>;

/** @internal */
export interface TrapWarning {
  readonly message: string;
  readonly finding: Finding;
}

/** Escapes only what the URL form requires, so that the advice stays readable. */
const escaped = (text: string): string => text.replace(/[-/~%\s]/g, encodeToken);

/** @internal */
export async function trapWarnings(
  find: TrapFinder | undefined,
  typed: TypedAction,
  input: () => Promise<State | undefined>
): Promise<TrapWarning[]> {
  const { action, command } = typed;
  if (!find || !command || action.isPlain) return [];
  // A failure while looking for traps must not fail the query, or replace its own error.
  const traps = await find({ ...typed, command }, async () => (await input())?.data).catch(() => {
    currentScope().signal?.throwIfAborted();
    return [];
  });
  return traps.map(({ code, reason, meant }) => {
    const { name, span } = action;
    const plain = formatAction({
      name,
      arguments: meant.map(text => ({ kind: 'text', text, span }))
    });
    const url = [name, ...meant.map(escaped)].join('-');
    const lead = plain
      ? `If you meant \`${plain}\`, write that, or in the URL form`
      : 'You may have meant';
    return {
      message: `${reason} ${lead} ${url}`,
      finding: plain ? { code, steps: [plain] } : { code }
    };
  });
}
