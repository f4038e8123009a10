// Guesses and decodes encodings other than UTF-8.
import { analyse } from 'chardet';
import iconv from 'iconv-lite';
import type { Content } from '../../runtime/content';
import { LiquerError } from '../../base/errors';
import { reportedStream } from '../first-rows';
import { WasmInstance } from '../columns/wasm';

/** The content as UTF-8. */
export async function* decodeStream(
  content: Content,
  encoding: string
): AsyncGenerator<string | Uint8Array> {
  if (!iconv.encodingExists(encoding))
    throw new LiquerError(`Unknown encoding "${String(encoding)}"`);
  const refuse = (): never => {
    throw new LiquerError(
      `${content.name} has bytes that are not ${encoding}. Name its encoding with the option encoding=NAME.`
    ).withFinding({ code: 'wrong-encoding', file: content.name });
  };
  const chunks = reportedStream('Decoded', content);
  const [, order] = /^utf-?16-?([lb])e$/i.exec(encoding) ?? [];
  if (order) return yield* decodeUtf16(chunks, order.toLowerCase() === 'b');
  const isUnicode = /^utf/i.test(encoding);
  const decodeBytes = isUnicode ? undefined : oneByteDecoder(encoding);
  if (decodeBytes) {
    for await (const chunk of chunks) yield decodeBytes(chunk) ?? refuse();
    return;
  }
  const decoder = iconv.getDecoder(encoding);
  let highSurrogate = '';
  for await (const chunk of chunks) {
    const text = highSurrogate + decoder.write(Buffer.from(chunk));
    if (!isUnicode && text.includes('\ufffd')) refuse();
    // Hold back half of a surrogate pair, which would be written as U+FFFD by itself.
    highSurrogate = /[\ud800-\udbff]$/.test(text.slice(-1)) ? text.slice(-1) : '';
    yield highSurrogate ? text.slice(0, -1) : text;
  }
  yield highSurrogate + (decoder.end() ?? '');
}

/** What assembly/code-page.ts exports. */
interface CodePageExports {
  decodeCodePage(start: number, length: number, table: number, out: number): number;
  decodeUtf16(start: number, length: number, out: number): number;
}

function withDecoder<T>(work: (wasm: WasmInstance<CodePageExports>) => T): T {
  const wasm = WasmInstance.borrow<CodePageExports>();
  try {
    return work(wasm);
  } finally {
    wasm.release();
  }
}

/** Drops a byte-order mark, and a last byte that is half a code unit. */
async function* decodeUtf16(
  chunks: AsyncIterable<Uint8Array>,
  isBigEndian: boolean
): AsyncGenerator<Uint8Array> {
  let [rest, isFirst] = [Buffer.alloc(0), true];
  for await (const chunk of chunks)
    yield withDecoder(wasm => {
      const size = rest.length + chunk.length;
      const [start, out] = [wasm.allocate(size), wasm.allocate(2 * size)];
      const bytes = wasm.slice(start, size);
      bytes.set(rest);
      bytes.set(chunk, rest.length);
      // Half of a unit, or of a surrogate pair, waits for the next chunk.
      let length = size - (size % 2);
      if (bytes[length - (isBigEndian ? 2 : 1)] >> 2 === 0xd8 >> 2) length -= 2;
      rest = Buffer.from(bytes.subarray(length));
      if (isBigEndian) bytes.subarray(0, length).swap16();
      const skipped = isFirst && length > 0 && bytes.readUInt16LE() === 0xfeff ? 2 : 0;
      isFirst = false;
      return Buffer.from(
        wasm.slice(out, wasm.exports.decodeUtf16(start + skipped, length - skipped, out))
      );
    });
  if (rest.length > 1) yield Buffer.from('\ufffd');
}

/**
 * A fast decoder for a one-byte code page that extends ASCII, or undefined for any other encoding.
 * The decoder returns undefined if it meets a byte that the code page does not define.
 */
function oneByteDecoder(
  encoding: string
): ((bytes: Uint8Array) => Uint8Array | undefined) | undefined {
  const all = Buffer.from(Array.from({ length: 256 }, (_, byte) => byte));
  const letters = iconv.decode(all, encoding);
  if (letters.length !== 256 || !letters.startsWith(all.toString('latin1', 0, 128)))
    return undefined;
  const entries = Buffer.alloc(4 * 128);
  // Windows itself reads the few gaps in its Latin code pages as control characters.
  const fillsGaps = /125[02]$/.test(encoding);
  [...letters.slice(128)].forEach((known, index) => {
    const letter = known === '\ufffd' && fillsGaps ? String.fromCharCode(128 + index) : known;
    if (letter !== '\ufffd') entries[4 * index + 3] = entries.write(letter, 4 * index);
  });
  return bytes =>
    withDecoder(wasm => {
      const [table, start, out] = [
        wasm.put(entries),
        wasm.put(bytes),
        wasm.allocate(3 * bytes.length)
      ];
      const length = wasm.exports.decodeCodePage(start, bytes.length, table, out);
      return length < 0 ? undefined : Buffer.from(wasm.slice(out, length));
    });
}

/** Over bytes read as Latin-1: a run of UTF-8 sequences (captured), or one byte that is in none. */
const UTF8_OR_STRAY =
  /((?:[\xc2-\xdf][\x80-\xbf]|[\xe0-\xef][\x80-\xbf]{2}|[\xf0-\xf4][\x80-\xbf]{3})+)|[\x80-\xff]/g;

/** Whether these lines have more multi-byte UTF-8 characters than invalid bytes. */
export function isMostlyUtf8(lines: Buffer): boolean {
  const found = [...lines.toString('latin1').matchAll(UTF8_OR_STRAY)];
  const letters = found.reduce(
    (count, [, valid = '']) => count + valid.replace(/[\x80-\xbf]/g, '').length,
    0
  );
  return letters > found.filter(([, valid]) => !valid).length;
}

/** Keep valid UTF-8, and read each invalid byte as Windows-1252. */
export async function* repairUtf8(pieces: AsyncIterable<Buffer>): AsyncGenerator<string> {
  for await (const piece of pieces) {
    yield piece.toString('latin1').replace(UTF8_OR_STRAY, (bytes, valid) =>
      iconv.decode(Buffer.from(bytes, 'latin1'), valid ? 'utf8' : 'windows-1252', {
        stripBOM: false
      })
    );
  }
}

/**
 * Encodings of non-Latin scripts, each with a test of whether a run of high bytes is usual text.
 */
const SCRIPTS: readonly [encoding: string, usual: (bytes: string, text: string) => boolean][] = [
  ['windows-1251', (_, text) => /^[А-ЯЁІЇЄҐ]?[а-яёіїєґ]*$|^[А-ЯЁІЇЄҐ]+$|^[№«»–—]/.test(text)],
  ['shift_jis', (bytes, text) => /^[\x81-\x9f]/.test(bytes) && !/[\uff61-\uff9f]/.test(text)],
  ['euc-kr', bytes => /^([\xb0-\xc8][\xa1-\xfe])+$/.test(bytes)],
  ['gbk', bytes => /^([\xa1\xa3\xb0-\xd7][\xa1-\xfe])+$/.test(bytes)]
];

/** The detector needs more than a few words. It tries 27 encodings on every byte, so not too many. */
const [MIN_DETECTED_RUNS, MAX_DETECTED_RUNS] = [51, 500];

/** What the detector makes of bytes, read as Latin-1, that have so many runs of high bytes. */
function detect(text: string, runs: number): { name: string; confidence: number } | undefined {
  if (runs < MIN_DETECTED_RUNS) return undefined;
  const step = Math.ceil(runs / MAX_DETECTED_RUNS);
  const lines = text.split('\n').filter((_, index) => index % step === 0);
  return analyse(Buffer.from(lines.join('\n'), 'latin1')).find(({ name }) =>
    iconv.encodingExists(name)
  );
}

/** The likeliest legacy encoding of some lines that are not UTF-8. */
export function guessCodePage(sample: Buffer): string {
  const text = sample.subarray(0, 64_000).toString('latin1');
  const runs = text.match(/[\x80-\xff]+/g) ?? [];
  const detected = detect(text, runs.length);
  // In Shift JIS a character's second byte may be ASCII, which breaks up the runs. Look for kana.
  if (
    /(?:[\x82\x83][\x40-\xfc]){2}/.test(text) &&
    !iconv.decode(sample, 'shift_jis').includes('\ufffd')
  )
    return 'shift_jis';
  // Latin alphabets put one accented letter, or two, between plain ones.
  const inWords =
    text.match(
      /(?<=[a-z])[\xc0-\xff]{1,3}(?![\x80-\xff])|(?<![\x80-\xff])[\xc0-\xff]{1,3}(?=[a-z])|(?<=[A-Z]{2})[\xc0-\xde]{2}(?=[A-Z])/g
    ) ?? [];
  if (runs.join('').length < runs.length * 2 || inWords.length > runs.length / 2) {
    const eastern = /8859-2|1250/.test(detected?.name ?? '');
    // The bytes of Ť, Ź and ť are undefined in Windows-1252. They suggest Windows-1250, unless the
    // other letters are Western.
    const hasEasternLetter =
      /[\x8d\x8f\x9d]/.test(text) &&
      (/[\x8a\x8e\x9a\x9c\x9e\xb3\xb9\xbe\xec\xfd]/.test(text) ||
        !/[\xe0\xe3\xe5-\xe8\xea\xf1\xf8]/.test(text));
    return eastern || hasEasternLetter ? 'windows-1250' : 'windows-1252';
  }
  if (detected && detected.confidence > 30) return detected.name.toLowerCase();
  const scores = SCRIPTS.map(([encoding, usual]) => {
    if (iconv.decode(sample, encoding).includes('\ufffd')) return -1;
    return runs.filter(run => usual(run, iconv.decode(Buffer.from(run, 'latin1'), encoding)))
      .length;
  });
  const best = Math.max(...scores);
  return best > 0 ? SCRIPTS[scores.indexOf(best)][0] : 'windows-1252';
}
