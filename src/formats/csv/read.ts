// csv/ reads and writes delimited text, and tables whose columns are aligned with spaces. A read
// has three stages:
// - sample.ts studies the first lines in JavaScript (tokenizer.ts). It finds the separator
//   (dialect.ts, aligned.ts) and the header (title.ts, header.ts, row-names.ts).
// - scanner.ts splits the whole file in WebAssembly, a block at a time and on several threads.
// - tally.ts and ending.ts follow the blocks in order, and report bad rows, footnotes and totals.
import { LiquerError } from '../../base/errors';
import type { DataFrame } from '../../dataframe/dataframe';
import type { ReadOptions } from '../../dataframe/read-options';
import type { Content } from '../../runtime/content';
import { HeldLog, type Log } from '../../runtime/log';
import { loadColumns } from '../columns/load';
import { ScannerThreads } from '../columns/threads';
import { showFirstRows } from '../first-rows';
import { readingUtf8 } from '../text/encoding';
import { TableEnding } from './ending';
import { emptyLastLines } from './footer';
import { finishTable } from './header';
import { MAX_SAMPLE_BYTES, sampleFile } from './sample';
import { DelimitedScanner, type DelimitedNotes, type DelimitedSettings } from './scanner';
import { LineTally, RetryWithEscapes } from './tally';

/** The rows wanted in a block. Each block becomes a row group, and many small ones slow queries. */
const BLOCK_ROWS = 32_000;
const [MIN_BLOCK_BYTES, MAX_BLOCK_BYTES] = [1 << 20, 8 << 20];
/** Bounds the memory of each scanner's table of cells. */
const MAX_CELLS = 8e6;

/** Read delimited text of any size and shape. Only tests give `blockBytes`. */
export async function readCsv(
  raw: Content,
  usualSeparator: string,
  options: ReadOptions,
  log: Log,
  blockBytes?: number
): Promise<DataFrame> {
  return readingUtf8(raw, options.encoding, log, async (content, log) => {
    const attempt = async (escape: ReadOptions['escape']): Promise<DataFrame> => {
      const held = new HeldLog();
      const isTrial = escape === 'backslash' && !options.escape;
      const frame = await readUtf8(
        content,
        usualSeparator,
        { ...options, escape },
        held,
        isTrial,
        blockBytes
      );
      held.passTo(log);
      return frame;
    };
    // The first \" may come after the sample. If the scanner meets one near a fault, try backslash
    // escapes, and if those fail too, go back to doubled quotes.
    return attempt(options.escape).catch((error: unknown) => {
      if (!(error instanceof RetryWithEscapes)) throw error;
      return attempt('backslash').catch((error: unknown) => {
        if (!(error instanceof LiquerError)) throw error;
        return attempt('double');
      });
    });
  });
}

/** @param isTrial Whether backslash escapes are a guess, which any stray quote then disproves. */
async function readUtf8(
  content: Content,
  usual: string,
  options: ReadOptions,
  log: Log,
  isTrial: boolean,
  givenBytes?: number
): Promise<DataFrame> {
  const { name, size } = content;
  const threads = new ScannerThreads('formats/csv/thread.js', size);
  try {
    const { dialect, layout, sample, firstLine, start, end, maxFields, bytesPerRow } = sampleFile(
      content,
      usual,
      options,
      log
    );
    showFirstRows(content, layout.names, sample.sample);
    const blockBytes =
      givenBytes ??
      Math.round(Math.min(MAX_BLOCK_BYTES, Math.max(MIN_BLOCK_BYTES, bytesPerRow * BLOCK_ROWS)));
    const width = layout.names.length;
    const rows = Math.min((1.5 * Math.min(blockBytes, size)) / bytesPerRow, MAX_CELLS / width);
    const settings: DelimitedSettings = {
      dialect,
      width,
      maxFields,
      skipsBad: options.bad === 'skip',
      header: layout.header?.rowToMatch.cells ?? [],
      namedWidth: layout.unnamed.lastIndexOf(false) + 1,
      // Make each column an odd number of 64-byte cache lines, so that columns use different cache
      // sets.
      capacity: 16 * Math.floor(rows / 16) + 8,
      overlap: Math.ceil(Math.max(blockBytes / 64, givenBytes ? 0 : 16 * bytesPerRow))
    };
    const ending = new TableEnding(name, layout, options);
    const tally = new LineTally(name, firstLine, ending, {
      mayRetryWithEscapes: !options.escape && !dialect.escapes,
      refusesStrayQuotes: isTrial
    });
    const format = {
      settings,
      span: { start, end, blockBytes },
      sample,
      scanner: (setup: ConstructorParameters<typeof DelimitedScanner>[0]) =>
        new DelimitedScanner(setup),
      confirm: (notes: DelimitedNotes) => tally.add(notes),
      nonDataTexts: () => ending.nonDataTexts
    };
    // Held, so that warnings about the file's lines come before those about its columns.
    const typing = new HeldLog();
    const frame = await loadColumns(content, format, threads, typing);
    if (dialect.escapes && (isTrial || !options.escape))
      log.info(
        `${name}: a backslash escapes a quote. The option escape=double keeps backslashes.`,
        { code: 'backslash-escapes', file: name }
      );
    const lastLine = tally.lastLine + (options.footer || -emptyLastLines(content));
    ending.report(log, { lastLine, lastHeader: MAX_SAMPLE_BYTES / bytesPerRow });
    tally.report(log, lastLine);
    typing.passTo(log);
    return await finishTable(frame, layout);
  } finally {
    void threads.stop(true);
  }
}
