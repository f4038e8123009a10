// In the URL form, "-", "/" and "%" are syntax and quotes are not, so a query can mean something else than was meant.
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

/** @internal `input` gives the action's input, if it is at hand. */
export type TrapFinder = (
  typed: Required<Omit<TypedAction, 'next'>> & TypedAction,
  input: () => Promise<unknown>
) => Promise<Trap[]>;

/** @internal */
export interface TrapWarning {
  readonly message: string;
  readonly finding: Finding;
}

/** Only what must be escaped is, so that the advice can be read. */
const escaped = (text: string): string => text.replace(/[-/~%\s]/g, encodeToken);

/** @internal */
export async function trapWarnings(
  find: TrapFinder | undefined,
  typed: TypedAction,
  input: () => Promise<State | undefined>
): Promise<TrapWarning[]> {
  const { action, command } = typed;
  if (!find || !command || action.isPlain) return [];
  // Advice that cannot be worked out must not cost the result, or hide its error.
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
