import type { Content } from '../../runtime/content';
import type { Log } from '../../runtime/log';
import { currentScope } from '../../runtime/scope';
import { BadLines } from '../text/bad-lines';
import { wholeLines } from '../text/encoding';
import { toScratch } from '../text/scratch';

function isValidJson(line: string): boolean {
  try {
    if (line.trim() !== '') JSON.parse(line);
    return true;
  } catch {
    return false;
  }
}

/**
 * For `bad=skip`: a copy of JSON lines with the invalid ones emptied, so that line numbers stay.
 */
export async function withoutBadLines(content: Content, log: Log): Promise<Content> {
  const bad = new BadLines();
  async function* pieces(): AsyncGenerator<string> {
    let firstLine = 1;
    for await (const piece of wholeLines(content)) {
      currentScope().signal?.throwIfAborted();
      const lines = piece
        .toString()
        .replace(/^\ufeff/, '')
        .split(/\r\n?|\n/);
      yield lines
        .map((line, index) => (isValidJson(line) ? line : (bad.add(1, [firstLine + index]), '')))
        .join('\n');
      firstLine += lines.length - 1;
    }
  }
  const copy = await toScratch(content.name, pieces());
  bad.report(content.name, log);
  return copy;
}
