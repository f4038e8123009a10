// What can be wrong in a JSON file, and how that is worded for the user.
import { LiquerError } from '../../base/errors';
import type { Content } from '../../runtime/content';
import { currentScope } from '../../runtime/scope';
import type { JsonWasm, Window } from './wasm';

export const MAX_COLUMNS = 50_000;
export const MAX_ROW_BYTES = 128e6;

/** In the order of `JsonFault` in assembly/json-syntax.ts, from 1. */
const SYNTAX_MESSAGES = [
  'Expected a value',
  'Expected a key in double quotes',
  'Expected ":" after a key',
  'Expected "," or a closing bracket',
  'Expected a digit',
  'Expected an escape such as \\n or \\u00e9 after a backslash',
  'Expected a closing quote',
  'Expected nothing more after the value',
  'Expected at most 10,000 levels of nesting'
];
/** The number of `Fault.Trailing` there. */
export const TRAILING_TEXT = 8;
export const TOO_WIDE = {
  code: 'too-many-columns',
  message: `the data has over ${MAX_COLUMNS / 1000},000 columns, the limit for JSON.`
} as const;
export const TOO_LONG = {
  code: 'row-too-long',
  message: `a row is over ${MAX_ROW_BYTES / 1e6} MB, the limit for JSON.`
} as const;
const [LF, CR] = [10, 13];

export interface JsonFault {
  /** The finding's code. Only `invalid-json` can be passed over with `bad=skip`. */
  readonly code: 'invalid-json' | 'too-many-columns' | 'row-too-long';
  /** In bytes from the start of the file. */
  readonly offset: number;
  readonly message: string;
}

/** Carries a fault up to read.ts. Only there are lines counted, to make the user's error. */
export class JsonFaultError extends Error {
  constructor(readonly fault: JsonFault) {
    super(fault.message);
  }
}

/** Describes the parser's last fault, or the one given by `code` and the address `at`. */
export function syntaxFault(
  wasm: JsonWasm,
  window: Window,
  code = wasm.exports.jsonFault.value,
  at = wasm.exports.jsonFaultAt.value
): JsonFault {
  const rest = wasm.text(at, Math.max(0, Math.min(20, window.end - at)));
  const [excerpt] = rest.split(/[\r\n]/);
  const found = excerpt ? JSON.stringify(excerpt) : `the end of the ${rest ? 'line' : 'file'}`;
  const hint = code <= 2 && /^[\]}]/.test(rest) && followsComma(wasm.bytes, at);
  return {
    code: 'invalid-json',
    offset: at - window.shift,
    message: `not valid JSON. ${SYNTAX_MESSAGES[code - 1]}, but found ${found}.${hint ? ' JSON allows no comma after the last item.' : ''}`
  };
}

/**
 * Blocks start after a comma, which may not be loaded. So anything but ":", "[" or "{" counts as
 * one.
 */
function followsComma(bytes: Buffer, at: number): boolean {
  while ([9, LF, CR, 32].includes(bytes[at - 1])) at--;
  return !':[{'.includes(String.fromCharCode(bytes[at - 1]));
}

export async function errorOf(
  content: Content,
  { code, offset, message }: JsonFault,
  options?: readonly string[]
): Promise<LiquerError> {
  const [file, line] = [content.name, await lineAt(content, offset)];
  return new LiquerError(`${file}, near line ${line}: ${message}`).withFinding({
    code,
    file,
    line,
    options
  });
}

export function tooManyColumns(file: string): LiquerError {
  return new LiquerError(`${file}: ${TOO_WIDE.message}`).withFinding({ code: TOO_WIDE.code, file });
}

export async function lineAt(content: Content, offset: number): Promise<number> {
  let [line, left, previous] = [1, offset, 0];
  for await (const chunk of content.stream()) {
    currentScope().signal?.throwIfAborted();
    const bytes = Buffer.from(chunk.buffer, chunk.byteOffset, Math.min(chunk.length, left));
    for (let at = -1; (at = bytes.indexOf(CR, at + 1)) >= 0;) line++;
    for (let at = -1; (at = bytes.indexOf(LF, at + 1)) >= 0;)
      if ((at > 0 ? bytes[at - 1] : previous) !== CR) line++;
    previous = bytes[bytes.length - 1];
    if ((left -= bytes.length) === 0) break;
  }
  return line;
}
