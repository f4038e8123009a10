// Reads JSON (RFC 8259) and JSON lines, in two steps.
// 1. Find the rows. outline.ts walks a document, layouts.ts and paths.ts decide which part is the
// table, and transpose.ts rewrites one that is stored by columns.
// 2. Load them. rows.ts has scanner.ts read blocks on several threads, while schema.ts collects the
// columns. wasm.ts describes the parser, which is in assembly/json*.ts.
import { LiquerError } from '../../base/errors';
import type { DataFrame } from '../../dataframe/dataframe';
import type { ReadOptions } from '../../dataframe/read-options';
import { Content } from '../../runtime/content';
import type { Log } from '../../runtime/log';
import type { FileBatch } from '../columns/batch';
import { showFirstRowsOfStart } from '../first-rows';
import { endOf } from '../growing';
import { NOT_A_TABLE } from '../objects/columns';
import { readingUtf8, startsWith } from '../text/encoding';
import { withoutBadLines } from './bad-lines';
import { errorOf, JsonFaultError, lineAt } from './faults';
import { rowsOfList, rowsOfObject, type FoundRows } from './layouts';
import { BEGIN_ARRAY, BEGIN_OBJECT } from './wasm';
import { Outliner } from './outline';
import { loadRows, type ReadContext } from './rows';

/**
 * How much of an object is parsed for its first rows. It must be less than the start of a
 * compressed file that ../first-rows.ts unpacks. Otherwise that start would be taken for a whole
 * document, fail to parse, and show no rows.
 */
const PREVIEW_BYTES = 1 << 20;

type RowFinder = (content: Content, start: number, context: ReadContext) => Promise<FoundRows>;

/** Read a list of rows, an object of columns, or a table with a schema. Only tests give `blockBytes`. */
export function readJson(
  raw: Content,
  options: ReadOptions,
  log: Log,
  blockBytes?: number,
  batch?: FileBatch
): Promise<DataFrame> {
  return read(raw, rowsOfDocument, { options, log, blockBytes, batch });
}

export function readJsonLines(
  raw: Content,
  options: ReadOptions,
  log: Log,
  blockBytes?: number,
  batch?: FileBatch
): Promise<DataFrame> {
  return read(raw, rowsOfLines, { options, log, blockBytes, batch });
}

function read(raw: Content, find: RowFinder, given: ReadContext): Promise<DataFrame> {
  const readUtf8 = async (content: Content, log: Log): Promise<DataFrame> => {
    const context = { ...given, log };
    let rows: FoundRows | undefined;
    try {
      rows = await find(content, startsWith(content, 'efbbbf') ? 3 : 0, context);
      return await loadRows(rows.content, rows, context);
    } catch (error) {
      if (!(error instanceof JsonFaultError)) throw error;
      const { fault } = error;
      if (!rows?.isLines || fault.code !== 'invalid-json') throw await errorOf(content, fault);
      if (given.options.bad !== 'skip') {
        const message = `${fault.message} The option bad=skip leaves such lines out.`;
        throw await errorOf(content, { ...fault, message }, ['bad=skip']);
      }
      const options = { ...given.options, encoding: undefined, bad: undefined };
      return read(await withoutBadLines(content, log), rowsOfLines, { ...context, options });
    }
  };
  return readingUtf8(raw, given.options.encoding, given.log, readUtf8, given.batch);
}

const rowsOfLines: RowFinder = async (content, start, { options: { table }, batch }) => {
  if (batch) content.growth?.refuse();
  if (table === undefined) return { content, start, end: endOf(content), isLines: true };
  throw new LiquerError(
    `${content.name} has a row on each line. Leave out the option table=${table}.`
  ).withFinding({ code: 'needless-table-option', file: content.name });
};

const rowsOfDocument: RowFinder = async (content, from, context) => {
  const outliner = new Outliner(content, from, context.blockBytes);
  try {
    const { offset: start, byte } = await outliner.peek();
    if (byte === undefined) throw new LiquerError(`${content.name} is empty`);
    if (byte === BEGIN_ARRAY) return await rowsOfList(content, outliner, context);
    if (byte === BEGIN_OBJECT) await showFirstRowsOfObject(content, from, context);
    const members =
      byte === BEGIN_OBJECT ? await outliner.members() : void (await outliner.member());
    const end = outliner.offset;
    const next = await outliner.peek();
    if (members && next.byte === BEGIN_OBJECT) {
      // JSON lines are often named .json.
      const lines = await Promise.all([start, end, next.offset].map(at => lineAt(content, at)));
      if (lines[0] === lines[1] && lines[1] < lines[2]) return rowsOfLines(content, from, context);
    }
    await outliner.checkEnd();
    if (!members) throw new LiquerError(NOT_A_TABLE);
    return await rowsOfObject(content, outliner, members, context);
  } finally {
    outliner.close();
  }
};

/**
 * Which member of an object holds the rows is known only at its end. So the first rows to show
 * meanwhile are read from its start, as if that were the whole document.
 */
function showFirstRowsOfObject(
  content: Content,
  from: number,
  { options }: ReadContext
): Promise<void> {
  const show = async (start: Content, log: Log): Promise<void> => {
    const bytes = truncatedToValidJson(start.head(PREVIEW_BYTES));
    if (!bytes) return;
    const whole = Content.fromBytes(bytes, content.name);
    const rows = await rowsOfDocument(whole, from, { options, log });
    // Show nothing for a table that is stored by columns, since the later columns are missing here.
    if (rows.content === whole) await loadRows(whole, rows, { options, log });
  };
  return showFirstRowsOfStart(content, content.stream(), show, PREVIEW_BYTES);
}

/**
 * Cuts the start of an object after an item of an outermost array, and closes the open brackets.
 * The result is never longer than `start`. Undefined if the object is complete or has no such item.
 */
function truncatedToValidJson(start: Uint8Array): Uint8Array | undefined {
  const [QUOTE, BACKSLASH, COMMA] = Buffer.from('"\\,');
  const open: number[] = [];
  let [cut, closing] = [0, ''];
  for (let at = 0; at < start.length - open.length; at++) {
    const byte = start[at];
    if (byte === QUOTE)
      while (++at < start.length && start[at] !== QUOTE) at += Number(start[at] === BACKSLASH);
    else if (byte === BEGIN_ARRAY || byte === BEGIN_OBJECT) open.push(byte);
    // Each closing bracket's code is two more than its opening one's.
    else if (byte === BEGIN_ARRAY + 2 || byte === BEGIN_OBJECT + 2) {
      open.pop();
      if (open.length === 0) return undefined;
    } else if (byte === COMMA && open.indexOf(BEGIN_ARRAY) === open.length - 1)
      [cut, closing] = [at, ']'.padEnd(open.length, '}')];
  }
  return cut > 0 ? Buffer.concat([start.subarray(0, cut), Buffer.from(closing)]) : undefined;
}
