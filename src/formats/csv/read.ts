import { LiquerError } from '../../base/errors';
import type { DataFrame } from '../../dataframe/dataframe';
import type { ReadOptions } from '../../dataframe/read-options';
import type { Content } from '../../runtime/content';
import { HeldLog, type Log } from '../../runtime/log';
import { loadColumns } from '../columns/load';
import { ScannerThreads } from '../columns/threads';
import { showFirstRows } from '../first-rows';
import { NotUtf8, readingUtf8 } from '../text/encoding';
import { finishTable, LABEL_CELLS } from './header';
import { sampleFile } from './sample';
import { DelimitedScanner, type DelimitedNotes, type DelimitedSettings } from './scanner';

/** A block aims at this many rows. It becomes a row group, and each of those costs every later query a little. */
const BLOCK_ROWS = 32_000;
const [LEAST_BLOCK_BYTES, MOST_BLOCK_BYTES] = [1 << 20, 8 << 20];
const MOST_CELLS = 8e6;

/** Read delimited text of any size and shape. Only tests give `blockBytes`. */
export async function readCsv(
  raw: Content,
  usualSeparator: string,
  options: ReadOptions,
  log: Log,
  blockBytes?: number
): Promise<DataFrame> {
  return readingUtf8(raw, options.encoding, log, (content, log) =>
    readUtf8(content, usualSeparator, options, log, blockBytes)
  );
}

async function readUtf8(
  content: Content,
  usual: string,
  options: ReadOptions,
  log: Log,
  givenBytes?: number
): Promise<DataFrame> {
  const { name, size } = content;
  const threads = new ScannerThreads('formats/csv/thread.js', size);
  try {
    const { dialect, layout, sample, firstLine, start, bytesPerRow } = sampleFile(
      content,
      usual,
      options,
      log
    );
    showFirstRows(content, layout.names, sample.sample);
    const blockBytes =
      givenBytes ??
      Math.round(Math.min(MOST_BLOCK_BYTES, Math.max(LEAST_BLOCK_BYTES, bytesPerRow * BLOCK_ROWS)));
    const width = layout.names.length;
    const rows = Math.min((1.5 * Math.min(blockBytes, size)) / bytesPerRow, MOST_CELLS / width);
    const settings: DelimitedSettings = {
      dialect,
      width,
      labelCells: LABEL_CELLS,
      namedWidth: layout.unnamed.lastIndexOf(false) + 1,
      // An odd number of cache lines, so that the columns do not compete for the same ones.
      capacity: 16 * Math.floor(rows / 16) + 8,
      overlap: Math.ceil(Math.max(blockBytes / 64, givenBytes ? 0 : 16 * bytesPerRow))
    };
    const tally = new LineTally(name, firstLine);
    const format = {
      settings,
      span: { start, end: size, blockBytes },
      sample,
      scanner: (setup: ConstructorParameters<typeof DelimitedScanner>[0]) =>
        new DelimitedScanner(setup),
      confirm: (notes: DelimitedNotes) => tally.add(notes)
    };
    const typing = new HeldLog();
    const frame = await loadColumns(content, format, threads, typing);
    tally.report(log);
    typing.passTo(log);
    return await finishTable(frame, layout, tally.lastRow, name, log);
  } finally {
    void threads.stop(true);
  }
}

/** Follows the blocks in order, to name the line of each fault and doubt. */
class LineTally {
  lastRow: (string | null)[] = [];
  private shortRows = 0;
  private shortLine = 0;
  private strayQuoteLine = 0;

  constructor(
    private readonly name: string,
    private line: number
  ) {}

  add(notes: DelimitedNotes): void {
    if (!notes.isUtf8) throw new NotUtf8();
    if (notes.shortRows > 0) this.shortLine ||= this.line + notes.firstShortLine;
    if (notes.firstStrayQuoteLine >= 0)
      this.strayQuoteLine ||= this.line + notes.firstStrayQuoteLine;
    this.lastRow = notes.lastRow ?? this.lastRow;
    this.shortRows += notes.shortRows;
    this.line += notes.lines;
    if (notes.fault) throw new LiquerError(`${this.name}, line ${this.line}: ${notes.fault}`);
  }

  report(log: Log): void {
    const { name, shortRows, shortLine, strayQuoteLine } = this;
    if (shortRows > 0)
      log.warn(
        `${name}: ${shortRows} row(s) have fewer fields than the header, first on line ${shortLine}. The rest are missing values.`
      );
    if (strayQuoteLine)
      log.warn(
        `${name}, line ${strayQuoteLine}: text follows a closing quote, so the quotes were kept.`
      );
  }
}
