import type { Content } from '../../runtime/content';
import { currentScope } from '../../runtime/scope';
import { HeldLog, type Log } from '../../runtime/log';
import { LiquerError } from '../../base/errors';
import { columnList, quote, quotePath } from '../../dialects/duckdb/quoting';
import { DatabaseError, type TextRow } from '../../dataframe/database';
import type { DataFrame } from '../../dataframe/dataframe';
import { findDialect } from './dialect';
import { asUtf8, startsAsUtf8, wholeLines } from '../text/encoding';
import { findLayout, finishTable, isEmpty, type Layout } from './header';
import type { ReadOptions } from '../../dataframe/read-options';
import { Tokenizer, type Dialect, type Line } from './tokenizer';
import { SAMPLE_ROWS, typeColumns, typeRows, type TextSource } from '../inference/typing';

const SAMPLE_BYTES = 256 << 10;
const WIDE_SAMPLE_BYTES = 40 << 20;

/** Below this, the general reader is as quick. */
const CODED_FROM_BYTES = 2 << 20;

/**
 * Read delimited text. We settle encoding, dialect and header ourselves. The coded reader or DuckDB
 * then reads a large regular file; our tokenizer reads any other, and names the line of a fault.
 */
export async function readCsv(
  raw: Content,
  usualSeparator: string,
  options: ReadOptions,
  log: Log
): Promise<DataFrame> {
  const inOnePass = async (content: Content): Promise<DataFrame | undefined> =>
    content.size < CODED_FROM_BYTES ? undefined : tryCoded(content, usualSeparator, options, log);
  // The coded reader checks the encoding as it goes, which saves a pass over the file.
  const seemsUtf8 = !options.encoding && startsAsUtf8(raw, SAMPLE_BYTES);
  let frame = seemsUtf8 ? await inOnePass(raw) : undefined;
  if (frame) return frame;
  const content = await asUtf8(raw, options.encoding, log);
  if ((!seemsUtf8 || content !== raw) && (frame = await inOnePass(content))) return frame;

  const { dialect, lines, isWhole, layout, source } = survey(content, usualSeparator, options, log);
  if (!isWhole && (await suitsDuckDb(content, dialect, layout, lines))) {
    try {
      frame = await typeColumns({ ...source, select: selectText(content, dialect, layout) }, log);
    } catch (error) {
      if (!(error instanceof DatabaseError) || !/CSV/.test(error.message)) throw error;
    }
  }
  frame ??= await typeRows(checkedRows(content, dialect, layout, log), source, log);
  return finishTable(frame, layout, content.name, log);
}

export async function tryCoded(
  content: Content,
  usualSeparator: string,
  options: ReadOptions,
  log: Log
): Promise<DataFrame | undefined> {
  const held = new HeldLog();
  const pool = new (await import('./coded/pool')).ScannerPool(content.size);
  try {
    const { dialect, lines, layout, source } = survey(content, usualSeparator, options, held);
    const { readCoded } = await import('./coded');
    const firstLine = lines[layout.start]?.number;
    const frame =
      firstLine && (await readCoded(content, { dialect, firstLine, source }, pool, held));
    if (!frame) return undefined;
    held.passTo(log);
    return await finishTable(frame, layout, content.name, log);
  } finally {
    pool.terminate();
  }
}

/** What a file's first lines show. */
interface FileSample {
  readonly dialect: Dialect;
  readonly lines: Line[];
  readonly isWhole: boolean;
  readonly layout: Layout;
  readonly source: Omit<TextSource, 'select'>;
}

function survey(content: Content, usual: string, options: ReadOptions, log: Log): FileSample {
  const headOf = (size: number): string => Buffer.from(content.head(size)).toString();
  let size = SAMPLE_BYTES;
  if (content.size > size && headOf(size).split(/\r\n?|\n/, 5).length < 5) size = WIDE_SAMPLE_BYTES;
  const text = headOf(size);
  if (/^\s*<(!doctype|html|\?xml)/i.test(text.slice(0, 100))) {
    throw new LiquerError(`${content.name} is a web page or XML, not a table of delimited text`);
  }
  if ((text.slice(0, 1000).match(/[\0-\x08\x0e-\x1a]/g)?.length ?? 0) > 30) {
    throw new LiquerError(`${content.name} is a binary file, not a table of delimited text`);
  }
  const dialect = findDialect(text, usual, options, content.name, log);
  const isWhole = content.size <= size;
  const lines = new Tokenizer(dialect, content.name).push(text, isWhole);
  const layout = findLayout(lines, options.header, content.name, log);
  const source = {
    columns: layout.names.map(name => ({ name })),
    sample: lines.slice(layout.start, layout.start + SAMPLE_ROWS).map(line => line.cells),
    separator: dialect.separator,
    composes: dialect.trims,
    options
  };
  return { dialect, lines, isWhole, layout, source };
}

/** DuckDB does not say which values were quoted, and that decides whether their spaces are kept. */
async function suitsDuckDb(
  content: Content,
  dialect: Dialect,
  layout: Layout,
  lines: Line[]
): Promise<boolean> {
  const hasMultiLineTitle = layout.start > 0 && lines[layout.start]?.number !== layout.start + 1;
  if (hasMultiLineTitle || dialect.separator === ' ' || !['"', ''].includes(dialect.quote))
    return false;
  if (!dialect.quote) return true;
  const edge = `[\\x${dialect.separator.charCodeAt(0).toString(16).padStart(2, '0')}\\r\\n]`;
  const loneEmpty = layout.names.length === 1 ? '|""' : '';
  const paddedQuote = new RegExp(`(?:^|${edge})(?:" | +")| "(?:${edge}|$)${loneEmpty}`);
  for await (const piece of wholeLines(content)) {
    if (piece.includes('"') && paddedQuote.test(piece.toString('latin1'))) return false;
  }
  return true;
}

function selectText(content: Content, dialect: Dialect, { names, start }: Layout): string {
  const columns = names.map((_, index) => `c${index}: 'VARCHAR'`).join(', ');
  const file =
    `read_csv(${quotePath(content.path())}, auto_detect = false, header = false, skip = ${start}, ` +
    `delim = ${quote(dialect.separator)}, quote = ${quote(dialect.quote)}, escape = ${quote(dialect.quote)}, ` +
    `columns = {${columns}}, strict_mode = true, compression = 'none', hive_partitioning = false)`;
  const trimmed = names.map((_, index) => {
    const cell = `c${index}`;
    return `CASE WHEN prefix(${cell}, ' ') OR suffix(${cell}, ' ') THEN nullif(trim(${cell}, ' '), '') ELSE ${cell} END`;
  });
  const all = columnList(names.length);
  const cells = dialect.trims ? `(SELECT ${trimmed.join(', ')} FROM ${file}) AS t(${all})` : file;
  return `SELECT * FROM ${cells} WHERE coalesce(${all}) IS NOT NULL`;
}

async function* checkedRows(
  content: Content,
  dialect: Dialect,
  layout: Layout,
  log: Log
): AsyncGenerator<TextRow[]> {
  const { name } = content;
  const width = layout.names.length;
  const namedWidth = layout.unnamed.lastIndexOf(false) + 1;
  const tokenizer = new Tokenizer(dialect, name);
  const short = { count: 0, line: 0 };
  let strayQuoteLine = 0;
  let toSkip = layout.start;

  const check = (lines: Line[]): TextRow[] => {
    const rows = lines.slice(toSkip).filter(line => !isEmpty(line));
    toSkip = Math.max(0, toSkip - lines.length);
    return rows.map(({ cells, number, hasStrayQuote }) => {
      if (cells.length > width && cells.slice(width).some(cell => cell !== null)) {
        throw new LiquerError(
          `${name}, line ${number}: ${cells.length} fields, but the header has ${width}. ` +
            'Quote a value that holds the separator, or add the option separator=CHARACTER or header=LINE.'
        );
      }
      if (cells.length < namedWidth && short.count++ === 0) short.line = number;
      if (hasStrayQuote) strayQuoteLine ||= number;
      return cells;
    });
  };

  let done = 0;
  const total = content.size;
  for await (const piece of wholeLines(content)) {
    yield check(tokenizer.push(piece.toString(), false));
    currentScope().onProgress?.({ done: (done += piece.length), total });
  }
  yield check(tokenizer.push('', true));
  if (short.count > 0) {
    log.warn(
      `${name}: ${short.count} row(s) have fewer fields than the header, first on line ${short.line}. The rest are missing values.`
    );
  }
  if (strayQuoteLine)
    log.warn(
      `${name}, line ${strayQuoteLine}: text follows a closing quote, so the quotes were kept.`
    );
}
