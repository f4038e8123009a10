import { parse } from './parser';
import { extendQuery, stepsOf, type Step } from './steps';
import { encodeAction, encodeFilename, Query, type Argument, type Segment } from './tree';

/** A step's own text, such as `eq-a-1` or `-R/a.csv`. */
function stepText(step: Step): string {
  if (step.kind === 'action') return encodeAction(step.action);
  return step.kind === 'filename'
    ? encodeFilename(step.filename)
    : new Query([step.segment]).encode();
}

export function splitSteps(query: string): string[] {
  return query === '' ? [] : stepsOf(parse(query)).map(stepText);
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

/** The query with some of its text arguments replaced, inside links too. */
export function mapArguments(
  query: Query,
  replace: (text: string, command: string, index: number) => string
): Query {
  const inSegment = (segment: Segment): Segment => {
    if (segment.kind === 'key') return segment;
    const actions = segment.actions.map(action => {
      const mapped = action.arguments.map((argument, index): Argument =>
        argument.kind === 'link'
          ? { ...argument, query: mapArguments(argument.query, replace) }
          : { ...argument, text: replace(argument.text, action.name, index) }
      );
      return { ...action, arguments: mapped };
    });
    return { ...segment, actions };
  };
  return new Query(query.segments.map(inSegment), query.absolute);
}
