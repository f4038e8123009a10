// The lines that only a TypeScript notebook has: `!command`, `%npm`, `%time` and `%%time`.
import type { Span } from '../../base/position';
import { parseCell, scanCode, splitExpressions } from '../../query/editing/magics';
import { MAGIC_OBJECT } from './translate';

export const KERNEL_MAGICS = ['%npm', '%time', '%%time'];

const NAME = /[\p{L}_$][\p{L}\p{N}_$]*/uy;
const KEYWORDS =
  /^(true|false|null|this|await|typeof|new|void|delete|async|function|class|import)$/;

/** A cell with those lines taken out. Every other line stays where it was. */
export interface PreparedCell {
  /** Commands at the cell's top. They run before the rest is checked, which may import what they install. */
  readonly leading: readonly string[];
  /** The rest of the cell, in which later commands have become TypeScript calls. */
  readonly code: string;
  /** The first and last line, from 0, of each part to time. */
  readonly timed: readonly (readonly [number, number])[];
}

const nameAt = (code: string, at: number): string | undefined => (
  (NAME.lastIndex = at),
  NAME.exec(code)?.[0]
);

/**
 * Takes the shell commands and timing magics out of a cell. A line that starts with `!` is either a
 * command or JavaScript's negation, and most of the work is in telling which.
 * @param isVariable Whether the notebook has this variable. `!name` negates a variable or a global.
 */
export function prepareCell(typed: string, isVariable: (name: string) => boolean): PreparedCell {
  if (!/^[ \t]*(!|%npm|%%?time)/m.test(typed)) return { leading: [], code: typed, timed: [] };
  const lineAt = (at: number): number => typed.slice(0, at).split('\n').length - 1;
  const timed: [number, number][] = [];
  let code = typed.replace(/^(\s*)%%time\b/, (_, lead: string) => {
    timed.push([lineAt(lead.length), Infinity]);
    return lead + ' '.repeat('%%time'.length);
  });
  if (!['code', 'other'].includes(parseCell(code).kind)) return { leading: [], code, timed };

  const { commands, times, names } = scanCell(code);
  const isUserVariable = (name: string | undefined): boolean =>
    name !== undefined && (names.has(name) || isVariable(name));
  const isNegation = ({ start, end }: Span): boolean => {
    const operand = /^!\s*(.*)/.exec(code.slice(start, end))?.[1];
    if (operand === undefined) return false;
    const name = nameAt(operand, 0);
    if (name === undefined)
      // A path, or a `${…}`, starts a command.
      return !/^(\.{1,2}\/|~\/|\/[\w./-]+(\s|$)(?<!\/\s?)|"[^"]*[\\/]|\$\{)/.test(operand);
    // `!cat file` and `!ls -l` cannot be expressions, even if `cat` and `ls` are variables.
    const hasArgument = /^\s+(?!(in|instanceof|as|satisfies)\b)(--?[a-z]|[\w'"~]|\.\.?\/)/i.test(
      operand.slice(name.length)
    );
    if (KEYWORDS.test(name)) return true;
    return (
      !hasArgument && (isUserVariable(name) || name in globalThis || /^[\w$]+\(/.test(operand))
    );
  };
  for (const { start, end } of times) {
    timed.push([lineAt(start), lineAt(end)]);
    code = code.slice(0, start) + ' '.repeat('%time'.length) + code.slice(start + '%time'.length);
  }
  const leading: string[] = [];
  let result = '';
  let at = 0;
  for (const line of commands.filter(span => !isNegation(span))) {
    result += code.slice(at, line.start);
    at = line.end;
    const parts = partsOf(code, line, isUserVariable);
    const isAtTop = timed.length === 0 && result.replace(/\/\/.*/g, '').trim() === '';
    if (isAtTop && parts.length === 1) leading.push(parts[0]);
    else {
      const source = parts.map((part, index) => (index % 2 ? `(${part})` : JSON.stringify(part)));
      result += `void await ${MAGIC_OBJECT}.shell([${source.join(', ')}]);`;
    }
  }
  return { leading, code: result + code.slice(at), timed };
}

/**
 * Splits a command into text and expressions, alternately. `${HOME}` is left for the shell, unless
 * `HOME` is a JavaScript variable.
 */
function partsOf(code: string, line: Span, isUserVariable: (name?: string) => boolean): string[] {
  const parts = [''];
  splitExpressions(code, line).forEach(({ start, end }, index) => {
    const text = code.slice(start, end);
    const name = nameAt(text.trim(), 0);
    if (index % 2 === 0) parts[parts.length - 1] += text;
    else if (isUserVariable(name) || (name ?? '') in globalThis || /^[\d'"`[(]/.test(text))
      parts.push(text, '');
    else parts[parts.length - 1] += `\${${text}}`;
  });
  return parts;
}

/** The lines that may be commands, the statements after `%time`, and the names in all other code. */
function scanCell(code: string): { commands: Span[]; times: Span[]; names: Set<string> } {
  const found = { commands: [] as Span[], times: [] as Span[], names: new Set<string>() };
  let depth = 0;
  let timing: { start: number; depth: number } | undefined;
  let afterTime = -1;
  scanCode(code, (at, isLineStart, before) => {
    const mayStart = isLineStart || code[at] === '%' || at === afterTime;
    const text = mayStart ? /.*/.exec(code.slice(at))![0] : '';
    const line = { start: at, end: at + text.length };
    // After an operator or an opening bracket, a line continues the expression above it.
    const continues =
      isLineStart &&
      before !== '' &&
      /([=(,[&|?*]|=>|[^+]\+|[^-]-)\s*$/.test(
        code.slice(Math.max(0, at - 200), at).replace(/\/\/.*/g, '')
      );
    if (timing && isLineStart && depth <= timing.depth && !continues && !/^[.?:]/.test(text)) {
      found.times.push({ start: timing.start, end: code.lastIndexOf('\n', at) });
      timing = undefined;
    }
    const startsStatement = (isLineStart && !continues) || at === afterTime;
    const marker =
      startsStatement && (at === 0 ? /^%time\b[ \t]*/ : /^%time[ \t]+(?=\S)/).exec(text);
    if (marker) {
      timing = { start: at, depth };
      afterTime = at + marker[0].length;
      return afterTime;
    }
    if (/^%lq\s/.test(text) && (startsStatement || before === '=')) return line.end;
    if (startsStatement && /^(!|%npm(\s|$))/.test(text)) {
      found.commands.push(line);
      // Skip a line that looks like a command, whose quotes and brackets need not balance.
      if (/^(%|!\s*[\w./~-]+(\s+[^\s&|?=]|$))/.test(text)) return line.end;
      return undefined;
    }
    const name = /[\w$.!]/.test(code[at - 1] ?? '') ? undefined : nameAt(code, at);
    if (name) found.names.add(name);
    depth = Math.max(
      0,
      depth + Number('([{'.includes(code[at])) - Number(')]}'.includes(code[at]))
    );
    return undefined;
  });
  if (timing) found.times.push({ start: timing.start, end: code.length });
  return found;
}

/** Start and stop a timer round each of these ranges of lines. The cell's end stops those that are left. */
export function withTimers(source: string, timed: PreparedCell['timed']): string {
  if (timed.length === 0) return source;
  const lines = source.split('\n');
  for (const [first, last] of timed.toReversed()) {
    lines[first] = `;${MAGIC_OBJECT}.startTimer(); ${lines[first]}`;
    if (
      lines
        .slice(last + 1)
        .join('')
        .trim()
    )
      lines[last + 1] = `;${MAGIC_OBJECT}.stopTimer(); ${lines[last + 1]}`;
  }
  return lines.join('\n');
}

/** Stopwatches, the latest of which stops first. */
export class Timers {
  private readonly running: { wall: number; cpu: NodeJS.CpuUsage }[] = [];

  start(): void {
    this.running.push({ wall: performance.now(), cpu: process.cpuUsage() });
  }

  stop(): void {
    const started = this.running.pop();
    if (!started) return;
    const { user, system } = process.cpuUsage(started.cpu);
    const formatMs = (ms: number): string =>
      ms < 1000 ? `${Number(ms.toPrecision(3))} ms` : `${(ms / 1000).toFixed(2)} s`;
    const wall = performance.now() - started.wall;
    console.log(`CPU time: ${formatMs((user + system) / 1000)}\nWall time: ${formatMs(wall)}`);
  }

  stopAll(): void {
    while (this.running.length > 0) this.stop();
  }
}
