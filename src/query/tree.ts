// The tree that both forms parse to, and its writers: `encode…` for the URL form, and `format…` for
// the plain form. A query is a list of segments, each a store key or a run of actions.
import type { Span } from '../base/position';
import { formatStep, formatWord, hasControl, type PlainArgument } from './plain-words';
import { encodeToken } from './token';

/** Text, or a link: a query whose result is the argument's value. */
export type Argument =
  | { readonly kind: 'text'; readonly text: string; readonly span: Span }
  | { readonly kind: 'link'; readonly query: Query; readonly span: Span };

/** A command's name with its arguments. */
export interface Action {
  readonly name: string;
  readonly arguments: readonly Argument[];
  readonly span: Span;
  /** @internal Whether it was typed in the plain form. */
  readonly isPlain?: boolean;
}

/** What starts a segment in the URL form, such as `-`, `-R` or `-R-meta`. */
export interface Header {
  /** The number of leading dashes. */
  readonly level: number;
  readonly name: string;
  readonly arguments: readonly Argument[];
}

export interface ActionSegment {
  readonly kind: 'actions';
  readonly header?: Header;
  readonly actions: readonly Action[];
  readonly filename?: string;
  readonly span: Span;
}

/** A store key: `-R/a/b.csv`, or the `a/b.csv` of `a/b.csv/-/dr`. */
export interface KeySegment {
  readonly kind: 'key';
  readonly header?: Header;
  readonly path: readonly string[];
  readonly span: Span;
}

export type Segment = ActionSegment | KeySegment;

/**
 * A parsed query, as `parse` gives it.
 *
 * @example
 * const query: lq.Query = lq.parse('from-a.csv/head-5');
 * query.format(); // from a.csv | head 5
 */
export class Query {
  constructor(
    /** The query's parts in order: store keys, and runs of actions. */
    readonly segments: readonly Segment[],
    /** Whether the query starts with "/". As a link, such a query ignores the action's input. */
    readonly absolute: boolean = false
  ) {}

  /** The canonical text, in the URL form. Queries that differ only in their spelling share it. */
  encode(): string {
    const parts = this.segments.map(encodeSegment);
    const [first] = this.segments;
    if (first && !first.header) {
      // Without a header, the text alone must tell a key from actions.
      const firstHeader = this.segments.findIndex(segment => segment.header);
      const cut = firstHeader < 0 ? parts.length : firstHeader;
      const isKey = readsAsKey(parts.slice(0, cut).join('/'), this.segments.slice(cut));
      if (isKey !== (first.kind === 'key')) parts.unshift(isKey ? '-' : '-R');
    }
    return (this.absolute ? '/' : '') + parts.join('/');
  }

  /** The plain form, or the URL form of a query that has none. With `lines`, each step gets a line. */
  format({ lines = false }: { lines?: boolean } = {}): string {
    const steps = this.absolute ? undefined : plainSteps(this);
    return steps?.join(lines ? '\n' : ' | ') ?? this.encode();
  }

  /** The same as `encode`. */
  toString(): string {
    return this.encode();
  }
}

/**
 * Each step in the plain form. Undefined with a store key, a header, or a filename before the end.
 */
function plainSteps({ segments: [segment, ...others] }: Query): string[] | undefined {
  if (!segment || others.length > 0 || segment.kind === 'key' || segment.header) return undefined;
  const { actions, filename } = segment;
  if (actions.length === 0 || hasControl(filename ?? '')) return undefined;
  const steps = [
    ...actions.map(formatAction),
    ...(filename === undefined ? [] : [formatWord(filename)])
  ];
  return steps.every(step => step !== undefined) ? steps : undefined;
}

/** An action in the plain form, if it has one. */
export function formatAction(action: Pick<Action, 'name' | 'arguments'>): string | undefined {
  const values = action.arguments.map(argument =>
    argument.kind === 'text' ? argument.text : formatLink(argument.query)
  );
  return values.every(value => value !== undefined) ? formatStep(action.name, values) : undefined;
}

function formatLink(query: Query): PlainArgument | undefined {
  const steps = plainSteps(query);
  if (steps) return { link: `(${query.absolute ? '' : '| '}${steps.join(' | ')})` };
  const hasStep = query.segments.some(
    segment => segment.kind === 'key' || segment.actions.length > 0
  );
  const standsAlone = query.absolute || query.segments[0]?.kind === 'key';
  return hasStep && standsAlone ? { link: `(${query.encode()})` } : undefined;
}

/** Whether `head`, the text before the first header, is a store key rather than actions. */
export function readsAsKey(head: string, following: readonly Segment[]): boolean {
  if (following[0]?.kind !== 'actions') return false;
  if (!head.split('/').every(name => /^[\p{L}\p{M}\p{N}._][\p{L}\p{M}\p{N}._-]*$/u.test(name))) {
    return false;
  }
  // With several segments after it, only a name like "a.csv" marks a key.
  return following.length === 1 || /(^|\/)[^/-]*\.[^/]*$/.test(head);
}

export function encodeAction(action: Pick<Action, 'name' | 'arguments'>): string {
  return action.name + action.arguments.map(argument => `-${encodeArgument(argument)}`).join('');
}

/** The text of an action with plain arguments: `actionText('eq', 'city', 'New York')`. */
export function actionText(name: string, ...values: readonly string[]): string {
  return [name, ...values.map(encodeToken)].join('-');
}

/** The query that reads a store key. */
export function keyText(key: string, header = '-R'): string {
  return [header, ...key.split('/').filter(Boolean).map(encodeName)].join('/');
}

function encodeArgument(argument: Argument): string {
  return argument.kind === 'text' ? encodeToken(argument.text) : `~X~${argument.query.encode()}~E`;
}

// Names in a key keep their dashes, except a first one, which would start a header.
function encodeName(name: string): string {
  return name.split('-').map(encodeToken).join('-').replace(/^-/, '~_');
}

export function encodeFilename(filename: string): string {
  const dot = filename.indexOf('.');
  return encodeToken(filename.slice(0, dot)) + encodeName(filename.slice(dot));
}

function encodeSegment(segment: Segment): string {
  const { header } = segment;
  const marker = segment.kind === 'key' ? 'R' : '';
  const parts = header ? ['-'.repeat(header.level) + marker + encodeAction(header)] : [];
  if (segment.kind === 'key') return [...parts, ...segment.path.map(encodeName)].join('/');
  const filename = segment.filename === undefined ? [] : [encodeFilename(segment.filename)];
  return [...parts, ...segment.actions.map(encodeAction), ...filename].join('/');
}
