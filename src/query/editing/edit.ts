// editing/ is what editors and tables' controls know about queries. They hold a query as a list of
// steps in the URL form: this file splits and joins that list, table-steps.ts, filters.ts and
// reading.ts change it, and spelling.ts writes it back for people. lines.ts and magics.ts read
// typed text and cells; cursor.ts serves completion, and highlight.ts and cell-tokens.ts colouring.
import { parse } from '../parser';
import { formatWord } from '../plain-words';
import { encodeToken } from '../token';
import { extendQuery, stepsOf, type Step } from '../steps';
import { encodeAction, encodeFilename, Query } from '../tree';
import { parseTyped, type IsCommand } from './lines';

/** A step's own text, such as `eq-a-1` or `-R/a.csv`. */
export function stepText(step: Step): string {
  if (step.kind === 'action') return encodeAction(step.action);
  return step.kind === 'filename'
    ? encodeFilename(step.filename)
    : new Query([step.segment]).encode();
}

/** The steps of typed text, each in the URL form. */
export function splitSteps(text: string, isCommand?: IsCommand): string[] {
  return text.trim() === '' ? [] : stepsOf(parseTyped(text, isCommand)).map(stepText);
}

export function joinSteps(steps: readonly string[]): string {
  return steps.reduce(extendQuery, '');
}

/** A query's steps, without a filename at its end. */
export function stepsBeforeFilename(query: string): string[] {
  const steps = query === '' ? [] : stepsOf(parse(query));
  return steps
    .filter((step, index) => step.kind !== 'filename' || index < steps.length - 1)
    .map(stepText);
}

/** Add an action, before the filename if there is one. A sort replaces a sort that it follows. */
export function withAction(query: string, action: string): string {
  const kept = stepsBeforeFilename(query);
  if (action.startsWith('sort-') && kept.at(-1)?.startsWith('sort-')) kept.pop();
  return joinSteps([...kept, action]);
}

/** Typed text with some of its arguments replaced, inside links too. The rest stays as it was typed. */
export function mapArguments(
  text: string,
  replace: (text: string, command: string, index: number) => string,
  isCommand?: IsCommand
): string {
  let [changed, at] = ['', 0];
  const visit = (query: Query): void => {
    for (const action of stepsOf(query).flatMap(step =>
      step.kind === 'action' ? step.action : []
    ))
      action.arguments.forEach((argument, index) => {
        if (argument.kind === 'link') return visit(argument.query);
        const value = replace(argument.text, action.name, index);
        if (value === argument.text) return;
        changed +=
          text.slice(at, argument.span.start) + (action.isPlain ? formatWord : encodeToken)(value);
        at = argument.span.end;
      });
  };
  visit(parseTyped(text, isCommand));
  return changed + text.slice(at);
}
