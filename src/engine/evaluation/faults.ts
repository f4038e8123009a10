// Turns what a step threw into an error at its place, worded for the form that the step was typed in.
import { ArgumentError, LiquerError, messageOf, QueryError } from '../../base/errors';
import type { Span } from '../../base/position';
import { formatted } from '../../query/parser';
import { formatWord } from '../../query/plain-words';
import type { Step } from '../../query/steps';
import type { Action } from '../../query/tree';
import type { Engine } from '../engine';

export function errorAtStep(step: Step, text: string, error: unknown): QueryError {
  const action = step.kind === 'action' ? step.action : undefined;
  const reason = reasonOf(error, action, action?.isPlain ?? false);
  return new QueryError(
    reason,
    text,
    (action && spanInArgument(action, text, error)) ?? step.span,
    {
      cause: error
    }
  );
}

/** The message for an error. `isPlain` picks the wording for the plain form. */
function reasonOf(error: unknown, action: Action | undefined, isPlain: boolean): string {
  if (error instanceof QueryError) {
    // Commands write sub-queries in the URL form, so reword one for a user of the plain form.
    const { cause } = error;
    const inner =
      isPlain && cause instanceof LiquerError ? reasonOf(cause, undefined, true) : error.reason;
    const query = isPlain ? formatted(error.query) : error.query;
    return namesSubQuery(error) ? inner : `${inner}\nIn the sub-query ${query}`;
  }
  if (error instanceof LiquerError) return (!isPlain && error.inUrlForm) || error.message;
  return action ? `${action.name} failed: ${messageOf(error)}` : messageOf(error);
}

/**
 * Whether an error's reason names a sub-query already, since only the innermost is named.
 * The chain of causes may pass through other errors, such as a recipe's.
 */
function namesSubQuery(error: unknown): boolean {
  if (!(error instanceof LiquerError)) return false;
  const isNested = error instanceof QueryError && error.cause instanceof QueryError;
  return isNested || namesSubQuery(error.cause);
}

/**
 * The place in the query of a fault inside an argument. If quotes or escapes have shifted offsets,
 * it is known only for a fault that is the whole argument.
 */
function spanInArgument(action: Action, text: string, error: unknown): Span | undefined {
  if (!(error instanceof ArgumentError)) return undefined;
  const typed = action.arguments.findLast(
    ({ span }) => text.slice(span.start, span.end) === error.argument
  );
  const { start, end } = error.span;
  if (typed) return { start: typed.span.start + start, end: typed.span.start + end };
  if (end - start < error.argument.length) return undefined;
  return action.arguments.findLast(each => each.kind === 'text' && each.text === error.argument)
    ?.span;
}

/**
 * Tells someone who typed only a path to write `from PATH`. The URL form would read the path as a
 * filename with no data, or as unknown commands.
 */
export function refuseBarePath(engine: Engine, text: string, steps: readonly Step[]): void {
  const [first] = steps;
  const [, path, rest] = /^([^|~]*\.[a-z]\w*)((?:\s+\w+=.*|\s*\|.*)?)$/i.exec(text) ?? [];
  if (path === undefined || first.kind === 'key') return;
  if (
    first.kind === 'filename'
      ? steps.length > 1 && !rest
      : first.action.isPlain || text.startsWith('-')
  )
    return;
  if (
    first.kind === 'action' &&
    engine.registry.all().some(({ name }) => name === first.action.name)
  )
    return;
  const unknown =
    first.kind === 'action' ? `${engine.registry.whyUnknown(first.action.name, [])} ` : '';
  const meant = `from ${formatWord(path)}${rest}`;
  const reason = `${unknown}A query starts with a command. To read a file, write: ${meant}`;
  throw new QueryError(
    reason,
    text,
    first.kind === 'action' ? first.span : { start: 0, end: path.length }
  ).withFinding({ code: 'bare-path', steps: [meant] });
}
