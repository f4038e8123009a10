import fs from 'node:fs';
import path from 'node:path';
import { DataFrame } from '../../dataframe/dataframe';
import { namespacesOf } from '../../engine/evaluation/apply';
import {
  argumentsOf,
  usageOf,
  type ArgumentOptions,
  type Command
} from '../../engine/commands/command';
import type { Engine } from '../../engine/engine';
import { statOf } from '../../runtime/files';
import { untilAborted } from '../../runtime/scope';
import type { Suggestion } from '../../protocol/comm';
import { cursorIn, type Cursor } from '../../query/cursor';
import { formUsage, groupForms, requiredCount } from '../../query/forms';
import { parse } from '../../query/parser';
import type { Span } from '../../base/position';
import { stepsOf, type Step } from '../../query/steps';
import { decodeToken, encodeToken } from '../../query/token';
import { keyText } from '../../query/tree';
import { frequentValues } from '../display/summary';

const MOST_SUGGESTIONS = 2000;
/** The input goes on loading after this, so a second try finds it. */
const PATIENCE_MS = 4000;

function decoded(token: string): string {
  try {
    return decodeToken(token.replace(/(?<!~)((?:~~)*)~$/, '$1'));
  } catch {
    return token;
  }
}

function stepsIn(query: string): Step[] {
  try {
    return stepsOf(parse(query));
  } catch {
    return [];
  }
}

/** Completion and help for a query, for cells and for the panel alike. */
export class QueryHelp {
  constructor(private readonly engine: Engine) {}

  async complete(
    query: string,
    offset: number
  ): Promise<{ span: Span; suggestions: Suggestion[] }> {
    const cursor = cursorIn(query, offset);
    const typed = decoded(query.slice(cursor.span.start, offset));
    const found = await untilAborted(
      this.candidates(cursor, typed),
      AbortSignal.timeout(PATIENCE_MS)
    ).catch(() => []);
    const rank = ({ text }: Suggestion): number =>
      decoded(text).toLowerCase().indexOf(typed.toLowerCase());
    const suggestions = [
      ...found.filter(item => rank(item) === 0),
      ...found.filter(item => rank(item) > 0)
    ];
    return { span: cursor.span, suggestions: suggestions.slice(0, MOST_SUGGESTIONS) };
  }

  /** The signature and doc of the command that the cursor is on. */
  describe(query: string, offset: number): string | undefined {
    const cursor = cursorIn(query, offset);
    const command = cursor.kind === 'action' ? this.commandAt(cursor) : undefined;
    if (!command) return undefined;
    const details = argumentsOf(command).flatMap(
      ({ name, type, default: fallback, choices, forms, group }) => {
        if (forms)
          return Object.entries(forms).map(([keyword, roles]) => `  ${formUsage(keyword, roles)}`);
        const kinds =
          choices?.join(' | ') ??
          group?.map(part => part.choices?.join(' | ') ?? part.name).join(', then ') ??
          type;
        return `  ${name}: ${kinds}${fallback === undefined ? '' : ` = ${String(fallback)}`}`;
      }
    );
    const { doc, example } = command.options;
    return [usageOf(command), doc, details.join('\n'), example && `Example: ${example}`]
      .filter(Boolean)
      .join('\n\n');
  }

  private namespaces(input: string): string[] {
    const ns = stepsIn(input).findLast(step => step.kind === 'action' && step.action.name === 'ns');
    if (ns?.kind !== 'action') return namespacesOf(this.engine.vars);
    return ns.action.arguments.flatMap(argument =>
      argument.kind === 'text' ? [argument.text] : []
    );
  }

  private commandAt({ input, words }: Cursor & { kind: 'action' }): Command | undefined {
    return this.engine.registry.find(words[0], this.namespaces(input));
  }

  private async candidates(cursor: Cursor, typed: string): Promise<Suggestion[]> {
    if (cursor.kind === 'key') return this.keys(cursor.folder.map(decoded).join('/'));
    const { input, index } = cursor;
    if (index === 0) {
      const starts = (command: Command): number => Number(command.first !== (input === ''));
      const commands = this.engine.registry
        .visible(this.namespaces(input))
        .sort((a, b) => starts(a) - starts(b));
      return commands.map(command => ({
        text: command.name,
        kind: 'command',
        detail: usageOf(command)
      }));
    }
    const command = this.commandAt(cursor);
    const before = cursor.words.slice(1, index).map(decoded);
    const slots = command
      ? [...before.keys(), before.length].map(count => slotAfter(command, before.slice(0, count)))
      : [];
    const { type, choices = [], suggestions = [] } = slots.pop() ?? {};
    const keywords = [...choices, ...suggestions].map((text): Suggestion => ({
      text: encodeToken(text),
      kind: 'keyword'
    }));
    if (type === 'server' || type === 'table') {
      const { tables } = this.engine;
      const names = await (type === 'server' ? tables?.sources() : tables?.list(before.at(-1)!));
      return (names ?? []).map(name => ({ text: encodeToken(name), kind: 'table' }));
    }
    const column = before[slots.findLastIndex(slot => slot.type === 'column')];
    return [...(await this.ofType(type, input, typed, column)), ...keywords];
  }

  private async ofType(
    type: ArgumentOptions['type'],
    input: string,
    typed: string,
    column?: string
  ): Promise<Suggestion[]> {
    if (type === 'path') return this.files(typed);
    if (type === 'bool') return ['yes', 'no'].map(text => ({ text, kind: 'keyword' }));
    if (type === 'variable')
      return (this.engine.host?.names() ?? []).map(name => ({
        text: encodeToken(name),
        kind: 'variable'
      }));
    const frame = type === 'column' || type === 'value' ? await this.frameOf(input) : undefined;
    if (!frame) return [];
    if (type === 'column')
      return frame.columns.map(({ name, type }) => ({
        text: encodeToken(name),
        kind: 'column',
        detail: type
      }));
    const values = await frequentValues(frame, frame.indexOf(column ?? ''), typed);
    return values.map(({ value, count }) => ({
      text: encodeToken(value),
      kind: 'value',
      detail: `${count.toLocaleString('en')} rows`
    }));
  }

  /** Pressing Tab must not run a command that has effects. */
  private async frameOf(input: string): Promise<DataFrame | undefined> {
    const volatile = this.engine.registry.all().filter(command => command.options.volatile);
    if (volatile.some(({ name }) => new RegExp(`(^|[/~])${name}\\b`).test(input))) return undefined;
    const { data } = await this.engine.evaluate(input);
    return data instanceof DataFrame ? data : undefined;
  }

  private files(typed: string): Suggestion[] {
    const folder = typed.slice(0, typed.lastIndexOf('/') + 1);
    const place = path.resolve(this.engine.cwd, folder);
    const names = fs
      .readdirSync(place)
      .filter(name => !name.startsWith('.') || typed.startsWith(`${folder}.`));
    return names.map(name =>
      statOf(path.join(place, name))?.isDirectory()
        ? { text: encodeToken(`${folder}${name}/`), kind: 'folder' }
        : { text: encodeToken(folder + name), kind: 'file' }
    );
  }

  private async keys(folder: string): Promise<Suggestion[]> {
    const { store } = this.engine;
    const suggestions: Suggestion[] = [];
    for (const name of (await store?.listDir(folder)) ?? []) {
      const isFolder = await store!.isDir(`${folder}/${name}`);
      suggestions.push({ text: keyText(name, '').slice(1), kind: isFolder ? 'folder' : 'file' });
    }
    return suggestions;
  }
}

/** What the argument after `before` takes. */
function slotAfter(command: Command, before: readonly string[]): ArgumentOptions {
  const specs = argumentsOf(command);
  const spec = specs[before.length] ?? (specs.at(-1)?.multiple ? specs.at(-1) : undefined);
  if (!spec?.multiple) return spec ?? {};
  const taken = before.slice(specs.length - 1);
  if (spec.group) return spec.group[taken.length % spec.group.length];
  if (!spec.forms) return spec;
  const last = groupForms(spec.forms, taken).at(-1);
  const roles = spec.forms[last?.keyword ?? ''] ?? [];
  const count = last?.values.length ?? 0;
  const takesColumn = count < roles.length && roles[count] !== 'style';
  return {
    type: takesColumn ? 'column' : 'str',
    suggestions: count < requiredCount(roles) ? [] : Object.keys(spec.forms)
  };
}
