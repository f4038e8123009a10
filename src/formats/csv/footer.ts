import fs from 'node:fs';
import { LiquerError } from '../../base/errors';
import type { Content } from '../../runtime/content';
import type { Log } from '../../runtime/log';

const [LF, CR] = [10, 13];
const PIECE_BYTES = 1 << 16;
/** What an empty row may hold. */
const EMPTY = Buffer.from('\r\n \t,;|\x1a');

/** Where the last lines start. They are counted up from the last that has anything. */
export function footerStart(content: Content, lines: number, log: Log): number {
  const descriptor = fs.openSync(content.path(), 'r');
  try {
    const piece = Buffer.alloc(PIECE_BYTES);
    let [left, hasText, after] = [lines, false, 0];
    for (let end = content.size; end > 0; end -= PIECE_BYTES) {
      const from = Math.max(0, end - PIECE_BYTES);
      for (
        let at = fs.readSync(descriptor, piece, 0, end - from, from) - 1;
        at >= 0;
        after = piece[at--]
      ) {
        hasText ||= !EMPTY.includes(piece[at]);
        const isBreak = piece[at] === LF || (piece[at] === CR && after !== LF);
        if (!hasText || !isBreak || --left > 0) continue;
        const start = from + at + 1;
        const text = piece.toString('utf8', 0, fs.readSync(descriptor, piece, 0, 200, start));
        log.info(
          `${content.name}: the last ${lines} line(s) ("${text
            .trim()
            .split(/[\r\n]/)[0]
            .slice(0, 60)}"…) were left out as a footer.`
        );
        return start;
      }
    }
    throw new LiquerError(`${content.name}: footer=${lines} leaves no lines`);
  } finally {
    fs.closeSync(descriptor);
  }
}
