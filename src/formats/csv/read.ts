// csv/ reads and writes delimited text, and tables whose columns are aligned with spaces. A read
// has three stages:
// - sample.ts studies the first lines in JavaScript (tokenizer.ts). It finds the separator
//   (dialect.ts, aligned/) and the header (title.ts, header.ts, row-names.ts).
// - scanner.ts splits the whole file in WebAssembly, a block at a time and on several threads.
//   table.ts gives the columns, and batch/ spares a folder's files the first stage.
// - tally.ts and ending.ts follow the blocks in order, and report bad rows, footnotes and totals.
import { LiquerError } from '../../base/errors';
import type { DataFrame } from '../../dataframe/dataframe';
import type { ReadOptions } from '../../dataframe/read-options';
import type { Content } from '../../runtime/content';
import { HeldLog, type Log } from '../../runtime/log';
import type { FileBatch } from '../columns/batch';
import { widenedBlock } from '../columns/blocks';
import { loadColumns, type TextFile } from '../columns/load';
import { showFirstRows } from '../first-rows';
import { readingUtf8 } from '../text/encoding';
import { TableEnding } from './ending';
import { emptyLastLines } from './footer';
import { MAX_SAMPLE_BYTES, sampleFile } from './sample';
import type { DelimitedNotes, DelimitedSettings } from './scanner';
import { doubtsLayout, LayoutMisfit, sampleInBatch } from './batch/shared-layouts';
import { DELIMITED, type DelimitedHead } from './table';
import { LineTally, RetryWithEscapes } from './tally';

/** The rows wanted in a block. Each block becomes a row group, and many small ones slow queries. */
const BLOCK_ROWS = 32_000;
const [MIN_BLOCK_BYTES, MAX_BLOCK_BYTES] = [1 << 20, 8 << 20];
/** Bounds the memory of each scanner's table of cells. */
const MAX_CELLS = 8e6;

/** One way to read a file. */
interface Attempt {
  readonly options: ReadOptions;
  /** Whether backslash escapes are a guess, which any stray quote then disproves. */
  readonly isTrial: boolean;
  /** Whether the file may take its layout from an earlier one of the batch. */
  readonly mayShare: boolean;
  readonly batch?: FileBatch;
  readonly blockBytes?: number;
}

/** Read delimited text of any size and shape. Only tests give `blockBytes`. */
export async function readCsv(
  raw: Content,
  usualSeparator: string,
  options: ReadOptions,
  log: Log,
  blockBytes?: number,
  batch?: FileBatch
): Promise<DataFrame> {
  const read = async (content: Content, log: Log): Promise<DataFrame> => {
    const attempt = async (escape: ReadOptions['escape'], mayShare = false): Promise<DataFrame> => {
      const held = new HeldLog();
      const isTrial = escape === 'backslash' && !options.escape;
      const how = { options: { ...options, escape }, isTrial, mayShare, batch, blockBytes };
      const frame = await readUtf8(content, usualSeparator, how, held);
      held.passTo(log);
      return frame;
    };
    // The first \" may come after the sample. If the scanner meets one near a fault, try backslash
    // escapes, and if those fail too, go back to doubled quotes.
    return attempt(options.escape, true)
      .catch((error: unknown) => {
        if (!(error instanceof LayoutMisfit)) throw error;
        return attempt(options.escape);
      })
      .catch((error: unknown) => {
        if (!(error instanceof RetryWithEscapes)) throw error;
        return attempt('backslash').catch((error: unknown) => {
          if (!(error instanceof LiquerError)) throw error;
          return attempt('double');
        });
      });
  };
  return readingUtf8(raw, options.encoding, log, read, batch);
}

async function readUtf8(
  content: Content,
  usual: string,
  { options, isTrial, mayShare, batch, blockBytes: givenBytes }: Attempt,
  log: Log
): Promise<DataFrame> {
  const { name } = content;
  if (batch) content.growth?.refuse();
  const { dialect, layout, sample, firstLine, start, end, maxFields, bytesPerRow, isShared } =
    batch && mayShare
      ? sampleInBatch(content, usual, options, log, batch)
      : { ...sampleFile(content, usual, options, log), isShared: false };
  const { names, unnamed } = layout;
  showFirstRows(content, names, sample.sample);
  batch?.noteSample(sample.sample.length);
  const usualBytes = Math.min(MAX_BLOCK_BYTES, Math.max(MIN_BLOCK_BYTES, bytesPerRow * BLOCK_ROWS));
  const blockBytes = givenBytes ?? widenedBlock(usualBytes, names.length, end - start);
  const rows = Math.min((1.5 * Math.min(blockBytes, end)) / bytesPerRow, MAX_CELLS / names.length);
  const settings: DelimitedSettings = {
    dialect,
    names,
    maxFields,
    skipsBad: options.bad === 'skip',
    header: layout.header?.rowToMatch.cells ?? [],
    namedWidth: unnamed.lastIndexOf(false) + 1,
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
  const file: TextFile<DelimitedHead, DelimitedNotes> = {
    content,
    head: { names, unnamed, dialect, rows: sample.sample },
    settings,
    span: { start, end, blockBytes },
    confirm(notes) {
      if (isShared && tally.lastLine < firstLine && doubtsLayout(notes)) throw new LayoutMisfit();
      tally.add(notes);
    },
    nonDataTexts: () => ending.nonDataTexts
  };
  // Held, so that warnings about the file's lines come before those about its columns.
  const typing = new HeldLog();
  const frame = await (batch?.add(DELIMITED, file) ??
    loadColumns(DELIMITED, file, options, typing));
  if (dialect.escapes && (isTrial || !options.escape))
    log.info(`${name}: a backslash escapes a quote. The option escape=double keeps backslashes.`, {
      code: 'backslash-escapes',
      file: name
    });
  const limits = {
    // Only a warning needs it, and it opens the file again.
    get lastLine() {
      return tally.lastLine + (options.footer || -emptyLastLines(content));
    },
    lastHeader: MAX_SAMPLE_BYTES / bytesPerRow
  };
  ending.report(log, limits);
  tally.report(log, limits, options.widths);
  typing.passTo(log);
  return frame;
}
