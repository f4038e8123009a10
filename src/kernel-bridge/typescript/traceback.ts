// Formats errors for Jupyter, with positions in the cells that the user typed.
import { SourceMap } from 'node:module';
import path from 'node:path';
import { inspect, types } from 'node:util';
import { LiquerError } from '../../base/errors';
import { withoutErrorKind } from '../../dataframe/database-errors';
import type { Diagnostic } from './compiler';

export type ErrorContent = { ename: string; evalue: string; traceback: string[] };

/** A cell that has run: what the user typed, and what it was compiled to. */
export interface CellSource {
  readonly count: number;
  readonly code: string;
  readonly javascript: string;
}

export const cellFile = (index: number): string => `liquer-cell-${index}`;

const OUR_CODE = path.resolve(__dirname, '..', '..');
const MAX_CAUSES = 20;
const red = (text: string): string => `\x1b[31m${text}\x1b[0m`;

export class CompileError extends LiquerError {
  override name = 'TypeScriptError';

  /** @param compiled The cell with its magics translated, which is what the positions refer to. */
  constructor(diagnostics: readonly Diagnostic[], code: string, compiled: string) {
    const [typed, translated] = [code, compiled].map(text => text.split('\n'));
    const reports = diagnostics.slice(0, 20).map(({ line, character, length, message }) => {
      const at = Math.max(0, Math.min(line, typed.length - 1));
      const carets =
        typed[at] === translated[line]
          ? `\n  ${' '.repeat(character)}${'^'.repeat(Math.max(1, Math.min(length, typed[at].length - character)))}`
          : '';
      return `Line ${at + 1}: ${message}\n  ${typed[at]}${carets}`;
    });
    super(reports.join('\n'));
    this.withFinding({ code: 'typescript', line: Math.min(diagnostics[0].line + 1, typed.length) });
  }
}

/** An error as Jupyter shows it, with the lines of the cells that it passed through. */
export function describeError(error: unknown, cells: readonly CellSource[]): ErrorContent {
  if (!isError(error)) {
    const evalue = textOf(error);
    return { ename: 'Error', evalue, traceback: [`${red('Thrown')}: ${evalue}`] };
  }
  const traceback = linesOf(error, '', cells, new Set());
  return { ename: String(error.name), evalue: String(error.message), traceback };
}

const isError = (value: unknown): value is Error =>
  types.isNativeError(value) || value instanceof Error;
const textOf = (value: unknown): string => (typeof value === 'string' ? value : inspect(value));

/**
 * Whether an error already says what its cause does, so that the cause needs no lines of its own.
 */
function repeatsCause(error: Error, cause: Error): boolean {
  const words = withoutErrorKind(String(cause.message));
  return error instanceof LiquerError || (words !== '' && String(error.message).includes(words));
}

/** An error, its frames, and then its causes. */
function linesOf(
  error: unknown,
  lead: string,
  cells: readonly CellSource[],
  seen: Set<unknown>
): string[] {
  if (seen.has(error) || seen.size >= MAX_CAUSES) return [];
  seen.add(error);
  if (!isError(error)) return [lead + textOf(error)];
  const chain = [error];
  for (
    let last = error;
    isError(last.cause) && !seen.has(last.cause) && repeatsCause(last, last.cause);
  ) {
    chain.unshift((last = last.cause));
    seen.add(last);
  }
  const { cause, errors } = chain[0] as Error & { errors?: unknown };
  return [
    `${lead}${red(error.name)}: ${error.message}`,
    ...new Set(chain.flatMap(link => framesOf(link, cells))),
    ...(Array.isArray(errors) ? errors : []).flatMap(one =>
      linesOf(one, 'Including ', cells, seen)
    ),
    ...(cause === undefined ? [] : linesOf(cause, 'Caused by ', cells, seen))
  ];
}

function framesOf(error: Error, cells: readonly CellSource[]): string[] {
  return (String(error.stack).match(/^ {4}at .*/gm) ?? []).flatMap(frame => {
    const [, name, index, line] =
      /^ {4}at (?:async )?(?:(.*) \()?liquer-cell-(\d+):(\d+):\d+\)?$/.exec(frame) ?? [];
    if (index === undefined)
      return frame.includes(OUR_CODE) ||
        /node:|evalmachine|[\\/]jiti[\\/]|\(<anonymous>\)|\(index \d+\)/.test(frame)
        ? []
        : [frame];
    const cell = cells[Number(index)];
    const number = typedLine(cell, Number(line));
    if (number === undefined) return [];
    const within =
      name && !name.includes('<anonymous>')
        ? `, in ${name.replace(/^(Object|Proxy)\.| \[as \w+\]$/g, '')}`
        : '';
    return [
      `    at cell [${cell.count}], line ${number}${within}\n      ${cell.code.split('\n')[number - 1]?.trim() ?? ''}`
    ];
  });
}

/** The line that the user typed, from 1, for a line of the compiled cell. */
function typedLine({ javascript }: CellSource, line: number): number | undefined {
  const encoded = /sourceMappingURL=data:application\/json;base64,(\S+)\s*$/.exec(javascript)?.[1];
  const text = javascript.split('\n')[line - 1];
  if (!encoded || text === undefined) return undefined;
  const entry = new SourceMap(JSON.parse(Buffer.from(encoded, 'base64').toString())).findEntry(
    line - 1,
    Math.max(0, text.search(/\S/))
  );
  // tslab puts one line before the cell, which makes a count from 0 a count from 1.
  return ('originalLine' in entry && entry.originalLine) || undefined;
}
