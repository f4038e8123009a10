// text/ holds what the text formats share. This file detects a file's encoding and gives readers
// UTF-8, and it loads code-pages.ts only for other encodings. bad-lines.ts counts skipped rows, and
// lines.ts has DuckDB write text files. scratch.ts writes temporary ones.
import { isUtf8 } from 'node:buffer';
import type { Content } from '../../runtime/content';
import type { Writable } from '../../runtime/files/writing';
import { HeldLog, type Log } from '../../runtime/log';
import { LiquerError } from '../../base/errors';
import type { FileBatch } from '../columns/batch';
import { showFirstRowsOfStart } from '../first-rows';
import { readWhileWriting } from '../growing';
import { toScratch } from './scratch';

export function startsWith(content: Content, hex: string): boolean {
  return Buffer.from(content.head(hex.length / 2)).toString('hex') === hex;
}

/** The content in pieces that end at a line break, so no character or quote pair is cut. */
export async function* wholeLines(content: Content): AsyncGenerator<Buffer> {
  let pending: Uint8Array[] = [];
  for await (const chunk of content.stream()) {
    const end = Math.max(chunk.lastIndexOf(0x0a), chunk.lastIndexOf(0x0d, -2)) + 1;
    if (end > 0) {
      yield Buffer.concat([...pending, chunk.subarray(0, end)]);
      pending = [];
    }
    pending.push(chunk.subarray(end));
  }
  yield Buffer.concat(pending);
}

const BYTE_ORDER_MARKS: readonly [string, string][] = [
  ['fffe0000', 'utf-32le'],
  ['0000feff', 'utf-32be'],
  ['fffe', 'utf-16le'],
  ['feff', 'utf-16be']
];

/** Whether the content starts with a byte-order mark. */
export const hasByteOrderMark = (content: Content): boolean =>
  ['efbbbf', ...BYTE_ORDER_MARKS.map(([mark]) => mark)].some(mark => startsWith(content, mark));

/** The content as UTF-8, which may start with a byte-order mark. Valid UTF-8 is not copied. */
export async function asUtf8(
  content: Content,
  stated: string | undefined,
  log: Log
): Promise<Content> {
  const decoded = await decodedBytes(content, stated, log);
  if (!decoded) return content;
  return Object.assign(await toScratch(content.name, decoded), { declared: content.declared });
}

/** The content's bytes in UTF-8, or undefined if they are that already. */
async function decodedBytes(
  content: Content,
  stated: string | undefined,
  log: Log
): Promise<Writable | undefined> {
  const detected =
    BYTE_ORDER_MARKS.find(([mark]) => startsWith(content, mark))?.[1] ?? utf16WithoutMark(content);
  const isStatedUtf8 = /^utf-?8$/i.test(stated ?? '');
  if ((stated && !isStatedUtf8) || detected) {
    if (!stated)
      log.info(`${content.name} is in ${detected!.toUpperCase()}.`, {
        code: 'encoding',
        file: content.name
      });
    return transcode(content, stated ?? detected!);
  }
  const survey = await surveyUtf8(content);
  if (!survey) return undefined;
  const place = `${content.name} is not UTF-8 (line ${survey.line})`;
  const at = { file: content.name, line: survey.line };
  if (isStatedUtf8) throw new LiquerError(place).withFinding({ code: 'wrong-encoding', ...at });
  const { isMostlyUtf8, repairUtf8, guessCodePage } = await import('./code-pages');
  if (survey.hasValidLines || isMostlyUtf8(survey.sample)) {
    log.warn(`${place}: stray bytes were read as Windows-1252, and the rest as UTF-8.`, {
      code: 'mixed-encoding',
      ...at
    });
    return repairUtf8(wholeLines(content));
  }
  const guess = guessCodePage(survey.sample);
  log.warn(
    `${place}, and was read as ${guess}. If letters look wrong, add the option encoding=NAME.`,
    {
      code: 'guessed-encoding',
      ...at,
      options: ['windows-1252', 'windows-1250', 'windows-1251']
        .filter(name => !guess.endsWith(name.slice(-4)))
        .map(name => `encoding=${name}`)
    }
  );
  return transcode(content, guess);
}

/** What a scanner throws at bytes that are not UTF-8. */
export class NotUtf8 extends Error {}

/**
 * Run `read` on the content as UTF-8. A file that starts as UTF-8 is tried as it is, which saves
 * most files a pass. If `read` throws `NotUtf8`, the file is decoded and read again.
 */
export async function readingUtf8<T>(
  raw: Content,
  stated: string | undefined,
  log: Log,
  read: (content: Content, log: Log) => Promise<T>,
  batch?: FileBatch
): Promise<T> {
  if (!stated && startsAsUtf8(raw)) {
    const held = new HeldLog();
    try {
      const result = await read(raw, held);
      held.passTo(log);
      return result;
    } catch (error) {
      if (!(error instanceof NotUtf8)) throw error;
    }
  }
  raw.growth?.refuse();
  await showFirstRowsOfStart(raw, raw.stream(), (start, log) =>
    readingUtf8(start, stated, log, read)
  );
  const decoded = await decodedBytes(raw, stated, log);
  return (decoded ? readWhileWriting(raw, decoded, log, read, batch) : read(raw, log)).catch(
    (error: unknown) => {
      throw error instanceof NotUtf8
        ? new LiquerError(`${raw.name} has bytes that are not valid in its encoding`)
        : error;
    }
  );
}

function startsAsUtf8(content: Content): boolean {
  const head = content.head(64 << 10);
  return !head.includes(0) && isUtf8(head.subarray(0, head.lastIndexOf(0x0a) + 1));
}

/** In UTF-16 text that is mostly ASCII, every other byte is zero. */
function utf16WithoutMark(content: Content): string | undefined {
  const head = content.head(200);
  const zeros = (parity: number): number =>
    head.filter((byte, index) => byte === 0 && index % 2 === parity).length;
  if (zeros(1) > head.length / 4 && zeros(0) < zeros(1) / 4) return 'utf-16le';
  return zeros(0) > head.length / 4 && zeros(1) < zeros(0) / 4 ? 'utf-16be' : undefined;
}

async function transcode(content: Content, encoding: string): Promise<Writable> {
  return (await import('./code-pages')).decodeStream(content, encoding);
}

/**
 * Undefined for valid UTF-8. Otherwise: the first invalid line, a sample of the invalid lines near
 * it, and whether there are signs that the file is UTF-8 apart from those.
 */
async function surveyUtf8(
  content: Content
): Promise<{ line: number; sample: Buffer; hasValidLines: boolean } | undefined> {
  let pieces = 0;
  let isValid = true;
  for await (const piece of wholeLines(content)) {
    if (!(isValid = isUtf8(piece))) break;
    pieces++;
  }
  if (isValid) return undefined;
  let line = 1;
  let validLines = 0;
  for await (const piece of wholeLines(content)) {
    const lines = piece.toString('latin1').split(/\r\n?|\n/);
    const nonAscii = lines.filter(text => /[\x80-\xff]/.test(text));
    const broken = nonAscii.filter(text => !isUtf8(Buffer.from(text, 'latin1')));
    validLines += nonAscii.length - broken.length;
    if (pieces-- > 0) {
      line += lines.length - 1;
      continue;
    }
    const hasValidLines = validLines >= broken.length || startsWith(content, 'efbbbf');
    return {
      line: line + lines.indexOf(broken[0]),
      sample: Buffer.from(broken.join('\n'), 'latin1'),
      hasValidLines
    };
  }
  return undefined;
}
