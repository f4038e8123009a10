import { LiquerError } from '../../base/errors';
import type { DataFrame } from '../../dataframe/dataframe';
import type { ReadOptions } from '../../dataframe/read-options';
import type { Content } from '../../runtime/content';
import type { Log } from '../../runtime/log';
import { NOT_A_TABLE } from '../objects/columns';
import { readingUtf8, startsWith } from '../text/encoding';
import { errorOf, FaultFound, lineAt } from './faults';
import type { FoundRows } from './layouts';
import { OPEN_LIST, OPEN_OBJECT } from './loops';
import { Outliner } from './outline';
import { loadRows, type Reading } from './rows';

type RowFinder = (content: Content, start: number, reading: Reading) => Promise<FoundRows>;

/** Read a list of rows, an object of columns, or a table with a schema. Only tests give `blockBytes`. */
export function readJson(
  raw: Content,
  options: ReadOptions,
  log: Log,
  blockBytes?: number
): Promise<DataFrame> {
  return read(raw, rowsOfDocument, { options, log, blockBytes });
}

export function readJsonLines(
  raw: Content,
  options: ReadOptions,
  log: Log,
  blockBytes?: number
): Promise<DataFrame> {
  return read(raw, rowsOfLines, { options, log, blockBytes });
}

function read(raw: Content, find: RowFinder, given: Reading): Promise<DataFrame> {
  return readingUtf8(raw, given.options.encoding, given.log, async (content, log) => {
    const reading = { ...given, log };
    try {
      const rows = await find(content, startsWith(content, 'efbbbf') ? 3 : 0, reading);
      return await loadRows(rows.content, rows, reading);
    } catch (error) {
      throw error instanceof FaultFound ? await errorOf(content, error.fault) : error;
    }
  });
}

const rowsOfLines: RowFinder = async (content, start) => ({
  content,
  start,
  end: content.size,
  isLines: true
});

const rowsOfDocument: RowFinder = async (content, from, reading) => {
  const outliner = new Outliner(content, from, reading.blockBytes);
  try {
    const { offset: start, byte } = await outliner.peek();
    if (byte === undefined) throw new LiquerError(`${content.name} is empty`);
    if (byte === OPEN_LIST) return { content, start, end: content.size };
    const members =
      byte === OPEN_OBJECT ? await outliner.members() : void (await outliner.member());
    const end = outliner.offset;
    const next = await outliner.peek();
    if (members && next.byte === OPEN_OBJECT) {
      // JSON lines are often named .json.
      const lines = await Promise.all([start, end, next.offset].map(at => lineAt(content, at)));
      if (lines[0] === lines[1] && lines[1] < lines[2]) return rowsOfLines(content, from, reading);
    }
    await outliner.checkEnd();
    if (!members) throw new LiquerError(NOT_A_TABLE);
    const { findRows } = await import('./layouts');
    return await findRows(content, members, member => outliner.valueOf(member), reading.log);
  } finally {
    outliner.close();
  }
};
