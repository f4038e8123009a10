// Writes queries for people to read: in the plain form, with a line in the URL form for a step that has none.
import { parse } from '../parser';
import { scanPlain } from '../plain-scanner';
import { formatWord, hasControl } from '../plain-words';
import { sqlPieces } from '../sql-tokens';
import { stepsOf, type Step } from '../steps';
import { formatAction, type Action } from '../tree';
import { joinSteps, splitSteps, stepText } from './edit';
import { parseTyped, urlLineTestOf, type IsCommand } from './lines';

const stepsIn = (query: string): Step[] => stepsOf(parse(query));

/** The same statement on one line and without comments, if we can tell where its strings end. */
function onOneLine(sql: string): string {
  if (!hasControl(sql) || /\$\w*\$|\\'|'\s+'|\/\*/.test(sql)) return sql;
  const parts: string[] = [];
  for (const { kind, start, end } of sqlPieces(sql, 0, at => at + 1)) {
    const isBlank = kind === 'comment' || /[ \t\r\n]/.test(sql[start]);
    if (!isBlank) parts.push(sql.slice(start, end));
    else if (parts.at(-1) !== ' ') parts.push(' ');
  }
  return parts.join('').replace(/^ | $/g, '');
}

function statementOf({ name, arguments: [first, ...others] }: Action): string | undefined {
  return name === 'sql' && first?.kind === 'text' && others.length === 0 ? first.text : undefined;
}

/** A step in the plain form, if it has one. */
function plainStep(step: Step, isLast = true): string | undefined {
  if (step.kind === 'key') return undefined;
  if (step.kind === 'filename') {
    const { filename } = step;
    if (!isLast || hasControl(filename)) return undefined;
    // Bare, a name with a dash could pass for an action in the URL form.
    return /^[\w.]+$/.test(filename) ? formatWord(filename) : `"${filename.replaceAll('"', '""')}"`;
  }
  const sql = statementOf(step.action);
  if (sql === undefined) return formatAction(step.action);
  const text = onOneLine(sql);
  return formatAction({ name: 'sql', arguments: [{ kind: 'text', text, span: step.span }] });
}

/** A step as a line in the URL form. A filename needs a leading slash to be read so. */
const urlLine = (step: Step): string => (step.kind === 'filename' ? '/' : '') + stepText(step);

/**
 * A query as it is shown. Text that was typed plainly, or does not parse, stays as it is.
 * With `lines`, or if a step has no plain form, each step gets a line.
 */
export function shownText(query: string, { lines = false } = {}): string {
  if (urlLineTestOf(query)) return query;
  try {
    const steps = stepsIn(query);
    if (steps[0].kind === 'filename') return query;
    const plain = steps.map((step, index) => plainStep(step, index === steps.length - 1));
    const separator = lines || plain.includes(undefined) ? '\n' : ' | ';
    return plain.map((text, index) => text ?? urlLine(steps[index])).join(separator);
  } catch {
    return query;
  }
}

/** The URL form of typed text. Text that does not parse stays as it is. */
export function urlText(text: string, isCommand?: IsCommand): string {
  try {
    return parseTyped(text, isCommand).encode();
  } catch {
    return text;
  }
}

/** Text that works wherever a query does. Lines in both forms work only in cells and the explorer. */
export function portableText(query: string, isCommand?: IsCommand): string {
  const text = shownText(query);
  const { steps } = scanPlain(text, undefined, urlLineTestOf(text, isCommand));
  return steps.some(step => step.words[0].kind === 'url') ? urlText(query, isCommand) : text;
}

/** The source of a cell that runs the query, with a step a line. */
export function cellSource(query: string): string {
  let steps: Step[];
  try {
    steps = stepsOf(parseTyped(query));
  } catch {
    return `%%lq\n${query}`;
  }
  // A cell would run what follows "${" as code. Such a step is written in the URL form.
  const hasNoExpression = (text?: string): text is string =>
    text !== undefined && !text.includes('${');
  const isLaidOut = query.includes('\n') || scanPlain(query).comments.length > 0;
  if (urlLineTestOf(query) && isLaidOut && hasNoExpression(query)) return `%%lq\n${query}`;
  const sql = steps.length === 1 && steps[0].kind === 'action' && statementOf(steps[0].action);
  if (sql && sql.includes('\n') && hasNoExpression(sql)) return `%%lq_sql\n${sql}`;
  const lines = steps.map((step, index) => {
    const plain = plainStep(step, index === steps.length - 1);
    return hasNoExpression(plain) ? plain : urlLine(step);
  });
  return ['%%lq', ...lines].join('\n');
}

/** A step as it was typed, with the comments that go with it. */
interface TypedStep {
  /** In the URL form. */
  readonly step: string;
  /** Undefined if it was part of a line in the URL form. */
  readonly text?: string;
  /** Comments and blank lines above it. */
  readonly above: string;
  /** A comment on its line. */
  readonly beside: string;
  readonly startsLine: boolean;
}

/** The steps of typed text with their comments, and the comments below the last step. */
function typedSteps(text: string, isCommand?: IsCommand): { typed: TypedStep[]; below: string } {
  const steps = stepsOf(parseTyped(text, isCommand));
  const scanned = scanPlain(text, undefined, urlLineTestOf(text, isCommand)).steps;
  const linesBefore = (index: number): string[] =>
    text.slice(scanned[index - 1]?.span.end ?? 0, scanned[index]?.span.start).split('\n');
  const commentIn = (line: string): string => /\s*#.*/.exec(line)?.[0] ?? '';
  const typed = scanned.flatMap(({ span, words }, index) => {
    const gap = linesBefore(index);
    const own = steps.filter(step => span.start <= step.span.start && step.span.start < span.end);
    const above = gap.slice(index === 0 ? 0 : 1, -1).map(line => `${commentIn(line)}\n`);
    return own.map((step, at) => ({
      step: stepText(step),
      text: words[0].kind === 'url' ? undefined : text.slice(span.start, span.end),
      above: at === 0 ? above.join('') : '',
      beside: at === own.length - 1 ? commentIn(linesBefore(index + 1)[0]) : '',
      startsLine: gap.length > 1 || (index === 0 && text.includes('\n'))
    }));
  });
  const below = linesBefore(scanned.length).slice(1);
  return { typed, below: below.map(line => `\n${commentIn(line)}`).join('') };
}

const nameOf = (step: string): string => step.split('-', 1)[0];

/**
 * Typed text, changed to have these steps. A step that stays keeps its spelling, comments and line
 * break. An edited step inherits the comments of an old one with the same command.
 */
export function withSteps(text: string, steps: readonly string[], isCommand?: IsCommand): string {
  const query = joinSteps(steps);
  if (!urlLineTestOf(text, isCommand) && !text.startsWith('-')) return query;
  if (steps.length === 0 || splitSteps(query).length !== steps.length) return query;
  let found: ReturnType<typeof typedSteps>;
  try {
    found = typedSteps(text, isCommand);
  } catch {
    return shownText(query, { lines: true });
  }
  const { typed, below } = found;
  const unused = new Set(typed);
  const take = (fits: (old: TypedStep) => boolean): TypedStep | undefined => {
    const old = [...unused].find(fits);
    return old && unused.delete(old) ? old : undefined;
  };
  const kept = steps.map(step => take(old => old.step === step));
  const parsed = stepsIn(query);
  const usesBars = typed.length > 1 && !text.includes('\n');
  const items = steps.map((step, index) => {
    const old = kept[index] ?? take(each => nameOf(each.step) === nameOf(step));
    const isLast = index === steps.length - 1;
    const asTyped = parsed[index].kind === 'action' ? kept[index]?.text : undefined;
    return { old, plain: asTyped ?? plainStep(parsed[index], isLast) };
  });
  const written = items.map(({ old, plain }, index) => {
    const previous = items[index - 1];
    // Comments at the top are about the whole query.
    const above = old === typed[0] ? '' : (old?.above ?? '');
    const breaks =
      (old ? old.startsLine : !usesBars) || !plain || !previous?.plain || previous.old?.beside;
    const separator = index === 0 ? '' : breaks || above ? '\n' : ' | ';
    return separator + above + (plain ?? urlLine(parsed[index])) + (old?.beside ?? '');
  });
  return (typed[0]?.above ?? '') + written.join('') + below;
}
