import type { Span } from '../base/position';
import { splitSpan } from './url-scanner';
import { Query, type Action, type KeySegment, type Segment } from './tree';

export const MAX_STEPS = 1000;

/** One thing that a query does: read a store key, run an action, or name the result. */
export type Step = {
  readonly span: Span;
  /** The canonical text of the query up to and including this step. */
  readonly prefix: () => string;
} & (
  | { readonly kind: 'key'; readonly key: string; readonly segment: KeySegment }
  | { readonly kind: 'action'; readonly action: Action }
  | { readonly kind: 'filename'; readonly filename: string }
);

/** A query's segments as one list of steps. Each prefix is encoded only when it is asked for. */
export function stepsOf(query: Query): Step[] {
  return query.segments.flatMap((segment, index): Step[] => {
    const upTo = (last: () => Segment): (() => string) => {
      let text: string | undefined;
      return () => (text ??= new Query([...query.segments.slice(0, index), last()]).encode());
    };
    const { span } = segment;
    if (segment.kind === 'key') {
      return [
        { kind: 'key', key: segment.path.join('/'), segment, span, prefix: upTo(() => segment) }
      ];
    }
    const steps = segment.actions.map((action, count): Step => {
      const prefix = upTo(() => ({
        ...segment,
        actions: segment.actions.slice(0, count + 1),
        filename: undefined
      }));
      return { kind: 'action', action, span: action.span, prefix };
    });
    const { filename } = segment;
    if (filename === undefined) return steps;
    return [...steps, { kind: 'filename', filename, span, prefix: upTo(() => segment) }];
  });
}

/** Append encoded actions to canonical query text. After a store key they need a header. */
export function extendQuery(query: string, actions: string): string {
  if (query === '') return actions;
  const elements = splitSpan(query, { start: 0, end: query.length }, '/');
  const header = elements.filter(({ start }) => query[start] === '-').at(-1);
  const endsInKey = header !== undefined && /^-+R/.test(query.slice(header.start));
  return `${query}${endsInKey && !actions.startsWith('-') ? '/-/' : '/'}${actions}`;
}
