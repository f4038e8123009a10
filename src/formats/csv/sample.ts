import { LiquerError } from '../../base/errors';
import type { ReadOptions } from '../../dataframe/read-options';
import type { Content } from '../../runtime/content';
import type { Log } from '../../runtime/log';
import { SAMPLE_ROWS, type TextSample } from '../inference/evidence';
import { findDialect } from './dialect';
import { findLayout, type Layout } from './header';
import { Tokenizer, type Dialect } from './tokenizer';

const SAMPLE_BYTES = 64 << 10;
/** The sample grows until it has so many lines, or so many bytes. */
const WANTED = [
  [200, 256 << 10],
  [5, 40 << 20]
];
const [LF, CR] = [10, 13];

/** What a file's first lines show. */
interface FileSample {
  readonly dialect: Dialect;
  readonly layout: Layout;
  readonly sample: TextSample;
  /** The number and the offset of the line after the header. */
  readonly firstLine: number;
  readonly start: number;
  readonly bytesPerRow: number;
}

export function sampleFile(
  content: Content,
  usual: string,
  options: ReadOptions,
  log: Log
): FileSample {
  const headOf = (size: number): Buffer => {
    const { buffer, byteOffset, length } = content.head(size);
    return Buffer.from(buffer, byteOffset, length);
  };
  // With no header, the widest of these lines says how many columns there are.
  let size = options.header === 0 ? 4 * SAMPLE_BYTES : SAMPLE_BYTES;
  let head = headOf(size);
  const lacksLines = ([lines, most]: readonly number[]): boolean =>
    size < most && offsetOfLine(head, lines + (options.header ?? 0)) === head.length;
  while (head.length === size && WANTED.some(lacksLines)) head = headOf((size *= 4));
  const text = head.toString();
  if (/^\s*<(!doctype|html|\?xml)/i.test(text.slice(0, 100))) {
    throw new LiquerError(`${content.name} is a web page or XML, not a table of delimited text`);
  }
  if ((text.slice(0, 1000).match(/[\0-\x08\x0e-\x1a]/g)?.length ?? 0) > 30) {
    throw new LiquerError(`${content.name} is a binary file, not a table of delimited text`);
  }
  const dialect = findDialect(text, usual, options, content.name, log);
  const tokenizer = new Tokenizer(dialect, content.name);
  const lines = tokenizer.push(text, content.size <= head.length);
  const layout = findLayout(lines, options.header, content.name, log);
  const sample = {
    columns: layout.names.map(name => ({ name })),
    sample: lines.slice(layout.start, layout.start + SAMPLE_ROWS).map(line => line.cells),
    separator: dialect.separator,
    composes: dialect.trims,
    options
  };
  const firstLine = lines[layout.start]?.number ?? tokenizer.nextLine;
  const start = firstLine === 1 && text.startsWith('\ufeff') ? 3 : offsetOfLine(head, firstLine);
  return {
    dialect,
    layout,
    sample,
    firstLine,
    start,
    bytesPerRow: Math.max(1, head.length - start) / Math.max(1, lines.length - layout.start)
  };
}

/** Where a line, counted from 1, starts. The end, if there is no such line. */
function offsetOfLine(bytes: Buffer, number: number): number {
  let at = 0;
  for (let line = 1; line < number && at < bytes.length; at++)
    if (bytes[at] === LF || (bytes[at] === CR && bytes[at + 1] !== LF)) line++;
  return at;
}
