// The JSON parser of assembly/json*.ts, and the window of a file that is loaded for it.
import { isUtf8 } from 'node:buffer';
import { parseJson, stringifyJson } from '../../base/json';
import { WasmInstance, PADDING, type OpenFile, type WasmGlobal } from '../columns/wasm';

/** What assembly/json*.ts export. An address of 0 means a fault. */
interface JsonExports extends Record<
  | `json${'Fault' | 'FaultAt' | 'IsClosed' | 'KeyCount' | 'Rows'}`
  | `member${'Position' | 'Items' | 'Objects' | 'Lists' | 'IsRangeIndex'}`
  | 'joinedBytes',
  WasmGlobal
> {
  beginJson(end: number, isLines: boolean): void;
  skipSpace(at: number): number;
  skipKey(at: number): number;
  skipColon(at: number): number;
  skipValue(at: number): number;
  enterItems(open: number): number;
  nextItem(at: number, closer: number): number;

  beginKeys(expected: number): void;
  nextKey(key: number): number;

  beginJsonRows(values: number, maxKeys: number): void;
  skipBlankLines(at: number): number;
  splitJsonLines(at: number, limit: number): number;
  splitJsonList(at: number, limit: number, opens: boolean): number;
  guessJsonItem(at: number, limit: number, trial: number): number;
  blankJsonWord(key: number, word: number, length: number): void;
  surveyJsonKey(key: number, examples: number): number;
  gatherJsonKey(key: number, cells: number, normalizesFloats: boolean): number;

  beginMember(): void;
  countItems(at: number, limit: number, closer: number): number;
  placeItems(at: number, limit: number, closer: number, column: number): number;
  placeLabels(column: number): number;
  joinRows(
    table: number,
    stride: number,
    width: number,
    spreadsLast: boolean,
    row: number,
    rows: number,
    out: number,
    enough: number
  ): number;
}

export type JsonWasm = WasmInstance<JsonExports>;

export const [BEGIN_ARRAY, END_ARRAY, BEGIN_OBJECT, END_OBJECT] = Buffer.from('[]{}');
/** How many bytes the main thread parses before it lets other work run. */
export const STEP_BYTES = 1 << 20;
/** A fault this near the window's end may only be a literal, such as -Infinity, that is cut off. */
const MAX_LITERAL_BYTES = 10;

export function newJsonWasm(module?: object): JsonWasm {
  const wasm = module ? new WasmInstance<JsonExports>(module) : WasmInstance.borrow<JsonExports>();
  wasm.onOddJson = text => (/^[[{]/.test(text) ? withoutRepeatedKeys(text) : String(+text));
  return wasm;
}

/** Keeps the last value of each repeated key, as JSON.parse does, and keeps the keys' order. */
function withoutRepeatedKeys(json: string): string {
  const changeKeys = (text: string, change: (key: string) => string): string =>
    text.replace(/"([^"\\]*(?:\\.[^"\\]*)*)"(:)?/g, (token, key, colon) =>
      colon ? `"${change(key)}":` : token
    );
  // JavaScript would move a key such as "2021" to the front of its object.
  const marked = changeKeys(json, key => `_${key}`);
  return changeKeys(stringifyJson(parseJson(marked)), key => key.slice(1));
}

/**
 * A part of a file in WebAssembly memory. An address is a file offset plus `shift`; `end` is one.
 */
export interface Window {
  readonly shift: number;
  readonly end: number;
  readonly endsFile: boolean;
}

export function readWindow(
  wasm: JsonWasm,
  { descriptor, size }: { descriptor: OpenFile; size: number },
  from: number,
  to: number
): Window {
  const { address, length } = wasm.read(descriptor, from, Math.min(to, size) - from);
  wasm.bytes.fill(0, address + length, address + length + PADDING);
  return {
    shift: address - from,
    end: address + length,
    endsFile: to >= size || from + length < to
  };
}

/** Whether the bytes from `start` on are UTF-8, but for a last character that may be cut. */
export function isValidUtf8({ bytes }: JsonWasm, start: number, window: Window): boolean {
  let { end } = window;
  while (!window.endsFile && end > window.end - 4 && end > start && bytes[end - 1] >= 0x80)
    if (bytes[--end] >= 0xc0) break;
  return isUtf8(bytes.subarray(start, end));
}

/** Whether the last fault may be due only to the window ending before the file does. */
export function needsMoreBytes(wasm: JsonWasm, window: Window): boolean {
  return !window.endsFile && wasm.exports.jsonFaultAt.value + MAX_LITERAL_BYTES > window.end;
}
