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

/** Add an action, before the filename if there is one. A sort replaces a sort that it follows. */
export function withAction(query: string, action: string): string {
  const steps = query === '' ? [] : stepsOf(parse(query));
  const kept = steps
    .filter((step, index) => step.kind !== 'filename' || index < steps.length - 1)
    .map(stepText);
  if (action.startsWith('sort-') && kept.at(-1)?.startsWith('sort-')) kept.pop();
  return joinSteps([...kept, action]);
}

/** The column that the query's last action sorts by. */
export function lastSort(query: string): { column: string; descending: boolean } | undefined {
  const last = query === '' ? undefined : stepsOf(parse(query)).at(-1);
  if (last?.kind !== 'action' || last.action.name !== 'sort') return undefined;
  const [column, direction] = last.action.arguments.map(argument =>
    argument.kind === 'text' ? argument.text : ''
  );
  return { column, descending: direction === 'desc' };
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
