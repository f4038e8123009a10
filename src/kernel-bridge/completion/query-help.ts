import type { Span } from '../../base/position';
import { argumentsOf, plainUsageOf, usageOf } from '../../engine/commands/command';
import type { ArgumentSpec, Command } from '../../engine/commands/command';
import type { Engine } from '../../engine/engine';
import { namespacesOf } from '../../engine/evaluation/apply';
import type { Suggestion } from '../../protocol/comm';
import { cursorIn } from '../../query/editing/cursor';
import { urlLineTestOf, type IsUrlLine } from '../../query/editing/lines';
import type { ActionCursor, Cursor } from '../../query/editing/url-cursor';
import { formUsage } from '../../query/forms';
import { formatted, parse } from '../../query/parser';
import { startsWithEach, TAKES_ASSIGNMENT, TAKES_REST } from '../../query/plain-scanner';
import { formatWord } from '../../query/plain-words';
import { sqlPieces } from '../../query/sql-tokens';
import { stepsOf, type Step } from '../../query/steps';
import { encodeToken } from '../../query/token';
import { keyText } from '../../query/tree';
import { untilAborted } from '../../runtime/scope';
import { commandsOf } from '../cells/query-lines';
import { completeArgument, argumentAfter } from './argument-help';
import { frameOf, matching, type Candidate } from './candidates';
import { completeFormula, describeFunction } from './formula-help';
import { completeSql } from './sql-help';

const MAX_SUGGESTIONS = 2000;
/** Completion gives up after this. The input goes on loading, so a second try finds it. */
const TIMEOUT_MS = 4000;

interface Completion {
  span: Span;
  suggestions: Suggestion[];
}

function stepsIn(query: string): Step[] {
  try {
    return stepsOf(parse(query));
  } catch {
    return [];
  }
}

/** Completion and help for a query in either form, for cells and for the panel alike. */
export class QueryHelp {
  constructor(private readonly engine: Engine) {}

  async complete(query: string, offset: number, isUrlLine?: IsUrlLine): Promise<Completion> {
    const cursor = this.cursorIn(query, offset, isUrlLine);
    const { span, suggestions } = await untilAborted(
      this.suggest(query, offset, cursor),
      AbortSignal.timeout(TIMEOUT_MS)
    ).catch(() => ({ span: cursor.span, suggestions: [] }));
    return { span, suggestions: suggestions.slice(0, MAX_SUGGESTIONS) };
  }

  /** The signature and doc of the function or command that the cursor is on, in the form being typed. */
  async describe(
    query: string,
    offset: number,
    isUrlLine?: IsUrlLine
  ): Promise<string | undefined> {
    const cursor = this.cursorIn(query, offset, isUrlLine);
    if (cursor.kind !== 'action') return undefined;
    const command = this.commandAt(cursor);
    if (!command) return undefined;
    const { isPlain, words, index, typed } = cursor;
    const { doc, example } = command.options;
    const ofFunction =
      isInFormula(command, cursor) &&
      (await describeFunction(words[index]?.text ?? '', typed.length));
    const parts = [
      (isPlain ? plainUsageOf : usageOf)(command),
      doc,
      argumentsOf(command).filter(isExplained).flatMap(detailsOf).join('\n'),
      example && `Example: ${isPlain ? formatted(example) : example}`
    ];
    return ofFunction || parts.filter(Boolean).join('\n\n');
  }

  private cursorIn(query: string, offset: number, isUrlLine?: IsUrlLine): Cursor {
    return cursorIn(query, offset, isUrlLine ?? urlLineTestOf(query, commandsOf(this.engine)));
  }

  private namespaces(input: string): string[] {
    const ns = stepsIn(input).findLast(step => step.kind === 'action' && step.action.name === 'ns');
    if (ns?.kind !== 'action') return namespacesOf(this.engine.vars);
    return ns.action.arguments.flatMap(argument =>
      argument.kind === 'text' ? [argument.text] : []
    );
  }

  private commandAt({ input, words }: ActionCursor): Command | undefined {
    return this.engine.registry.find(words[0]?.text ?? '', this.namespaces(input));
  }

  private async suggest(query: string, offset: number, cursor: Cursor): Promise<Completion> {
    const { span } = cursor;
    if (cursor.kind === 'comment') return { span, suggestions: [] };
    const { typed } = cursor;
    if (cursor.kind === 'key')
      return completionOf(span, matching(await this.keys(cursor.folder), typed));
    if (cursor.index === 0) return completionOf(span, matching(this.commands(cursor), typed));
    const command = this.commandAt(cursor);
    if (!command) return { span, suggestions: [] };
    const raw = query.slice(span.start, span.end);
    if (cursor.isPlain && command.name === 'sql') {
      const found = await completeSql(
        this.engine,
        raw,
        sqlPieces(raw, 0, at => at + 1),
        typed.length
      );
      return { ...found, span: shifted(found.span, span.start) };
    }
    if (isInFormula(command, cursor)) return this.inFormula(command, cursor, raw, offset);

    const { lead, candidates } = await completeArgument(this.engine, command, cursor);
    const found = matching(candidates, typed.slice(lead.length));
    if (!cursor.isPlain) return completionOf(span, found, ({ value }) => encodeToken(lead + value));
    const kept = raw.startsWith(lead) ? lead.length : 0;
    return completionOf({ start: span.start + kept, end: span.end }, found, item =>
      wordFor({ ...item, value: lead.slice(kept) + item.value }, raw[kept])
    );
  }

  private async inFormula(
    command: Command,
    cursor: ActionCursor,
    raw: string,
    offset: number
  ): Promise<Completion> {
    const { isPlain, typed, input } = cursor;
    const isAsTyped = isPlain && [...TAKES_REST, TAKES_ASSIGNMENT].includes(command.name);
    const { span, candidates } = await completeFormula(
      isAsTyped ? raw : typed,
      typed.length,
      await frameOf(this.engine, input),
      command.name === 'summarize' || (command.name === TAKES_ASSIGNMENT && cursor.index === 1)
    );
    if (isAsTyped) return completionOf(shifted(span, cursor.span.start), candidates);
    // Here the formula is one word, which is replaced up to the cursor.
    const whole = candidates.map(({ text, ...item }) => ({
      ...item,
      value: typed.slice(0, span.start) + (text ?? item.value)
    }));
    return isPlain
      ? completionOf(cursor.span, whole, item => wordFor(item, raw[0]))
      : completionOf({ start: cursor.span.start, end: offset }, whole, ({ value }) =>
          encodeToken(value)
        );
  }

  private commands({ input, isPlain }: ActionCursor): Candidate[] {
    const starts = (command: Command): number => Number(command.first !== (input === ''));
    return this.engine.registry
      .visible(this.namespaces(input))
      .sort((a, b) => starts(a) - starts(b))
      .map(command => ({
        value: command.name,
        kind: 'command',
        detail: (isPlain ? plainUsageOf : usageOf)(command)
      }));
  }

  private async keys(folder: string): Promise<Candidate[]> {
    const { store } = this.engine;
    const found: Candidate[] = [];
    for (const value of (await store?.listDir(folder)) ?? []) {
      const isFolder = await store!.isDir(`${folder}/${value}`);
      found.push({ value, text: keyText(value, '').slice(1), kind: isFolder ? 'folder' : 'file' });
    }
    return found;
  }
}

const shifted = ({ start, end }: Span, by: number): Span => ({ start: start + by, end: end + by });

function isInFormula(command: Command, { words, index, typed }: ActionCursor): boolean {
  if (command.name === TAKES_ASSIGNMENT && index === 1) return startsWithEach(typed);
  const before = words.slice(1, index).map(word => word.text);
  return index > 0 && argumentAfter(command, before).type === 'formula';
}

function completionOf(
  span: Span,
  candidates: readonly Candidate[],
  format = ({ value }: Candidate): string => value
): Completion {
  const suggestions = candidates.map(item => ({
    text: item.text ?? format(item),
    kind: item.kind,
    detail: item.detail
  }));
  return { span, suggestions };
}

/**
 * A candidate as a word of the plain form. It uses the quote that the user began with, if `first`
 * is one. A folder's closing quote is left off, so that the path can be continued.
 */
function wordFor({ value, kind }: Candidate, first = ''): string {
  const word = /['"]/.test(first)
    ? first + value.replaceAll(first, first + first) + first
    : formatWord(value);
  return kind === 'folder' ? word.replace(/['"]$/, '') : word;
}

/** An argument that is also an option, as `decimal` of `to_number` is, is described as the option. */
const isExplained = (spec: ArgumentSpec, _: number, all: ArgumentSpec[]): boolean =>
  spec.type !== 'column' || !Object.hasOwn(all.at(-1)!.named ?? {}, spec.name);

/** The lines that describe one argument in a command's help. */
function detailsOf({
  name,
  type,
  default: fallback,
  choices,
  forms,
  group,
  named
}: ArgumentSpec): string[] {
  if (forms)
    return Object.entries(forms).map(([keyword, roles]) => `  ${formUsage(keyword, roles)}`);
  if (named)
    return Object.entries(named).map(([option, { doc, choices, type }]) =>
      `  ${option}=${choices?.join('|') ?? (type === 'column' ? 'COLUMN' : '…')}  ${doc ?? ''}`.trimEnd()
    );
  const kinds =
    choices?.join(' | ') ??
    group?.map(part => part.choices?.join(' | ') ?? part.name).join(', then ') ??
    type;
  return [`  ${name}: ${kinds}${fallback === undefined ? '' : ` = ${String(fallback)}`}`];
}
