// Counts lines from the end of a file, for the option `footer`.
import fs from 'node:fs';
import { LiquerError } from '../../base/errors';
import type { Content } from '../../runtime/content';
import type { Log } from '../../runtime/log';

const [LF, CR] = [10, 13];
const PIECE_BYTES = 1 << 10;
/** What an empty row may hold. */
const EMPTY = Buffer.from('\r\n \t,;|\x1a');

/**
 * Call `visit` with each line's offset, from the last line to the second, until it returns true.
 * `hasText` says whether this line or any below it is not empty.
 */
function visitLinesBackwards(
  content: Content,
  visit: (start: number, hasText: boolean) => boolean
): void {
  const descriptor = fs.openSync(content.path(), 'r');
  try {
    const piece = Buffer.alloc(PIECE_BYTES);
    let [hasText, after] = [false, 0];
    for (let end = content.size; end > 0; end -= PIECE_BYTES) {
      const from = Math.max(0, end - PIECE_BYTES);
      for (
        let at = fs.readSync(descriptor, piece, 0, end - from, from) - 1;
        at >= 0;
        after = piece[at--]
      ) {
        hasText ||= !EMPTY.includes(piece[at]);
        const isBreak = piece[at] === LF || (piece[at] === CR && after !== LF);
        if (isBreak && visit(from + at + 1, hasText)) return;
      }
    }
  } finally {
    fs.closeSync(descriptor);
  }
}

/** How many empty lines the file ends with. */
export function emptyLastLines(content: Content): number {
  let lines = 0;
  visitLinesBackwards(content, (start, hasText) => {
    if (!hasText && start < content.size) lines++;
    return hasText;
  });
  return lines;
}

/** The offset of a footer of this many lines. Empty lines at the file's end do not count. */
export function footerStart(content: Content, lines: number, log: Log): number {
  let [left, start] = [lines, 0];
  visitLinesBackwards(content, (at, hasText) => {
    start = at;
    return hasText && --left === 0;
  });
  if (left > 0) throw new LiquerError(`${content.name}: footer=${lines} leaves no lines`);
  const descriptor = fs.openSync(content.path(), 'r');
  try {
    const piece = Buffer.alloc(200);
    const text = piece.toString('utf8', 0, fs.readSync(descriptor, piece, 0, piece.length, start));
    const [first] = text.trim().split(/[\r\n]/);
    log.info(
      `${content.name}: the last ${lines} line(s) ("${first.slice(0, 60)}"…) were left out as a footer.`,
      { code: 'footer', file: content.name }
    );
    return start;
  } finally {
    fs.closeSync(descriptor);
  }
}
