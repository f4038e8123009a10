// Most files of a folder start with the same header. Finding a dialect and a layout takes ten times
// as long as scanning a small file, so such a file takes those of an earlier one. That also spares
// a file of one or two rows a guess from too little.
import type { ReadOptions } from '../../../dataframe/read-options';
import type { Content } from '../../../runtime/content';
import { HeldLog, replay, withFileRenamed, type HeldEntry, type Log } from '../../../runtime/log';
import type { FileBatch } from '../../columns/batch';
import { namedSeparator } from '../dialect';
import { footerStart } from '../footer';
import { sampleFile } from '../sample';
import type { DelimitedNotes } from '../scanner';
import { Tokenizer } from '../tokenizer';

type FileSample = ReturnType<typeof sampleFile>;

interface KnownLayout {
  readonly name: string;
  /** The separator that the name stands for. It settles a tie, so it must be the same. */
  readonly named?: string;
  /** The bytes before the first row. */
  readonly header: Buffer;
  readonly found: FileSample;
  readonly messages: readonly HeldEntry[];
}

const MAX_LAYOUTS = 100;
const SAMPLE_BYTES = 64 << 10;
/** Warnings about the header's own lines. Any other is a doubt that each file's rows must settle. */
const ABOUT_HEADER = ['title-lines', 'line-break-in-name', 'too-few-names'];
const BYTE_ORDER_MARK = Buffer.from('\ufeff');

const layoutsOf = new WeakMap<FileBatch, KnownLayout[]>();

/** Thrown where a shared layout does not suit a file's rows, so that read.ts finds its own. */
export class LayoutMisfit extends Error {}

/** Like `sampleFile`, but with the layout of an earlier file that starts alike, if there is one. */
export function sampleInBatch(
  content: Content,
  usual: string,
  options: ReadOptions,
  log: Log,
  batch: FileBatch
): FileSample & { isShared: boolean } {
  if (!layoutsOf.has(batch)) layoutsOf.set(batch, []);
  const layouts = layoutsOf.get(batch)!;
  const { buffer, byteOffset, length } = content.head(SAMPLE_BYTES);
  const head = Buffer.from(buffer, byteOffset, length);
  const named = namedSeparator(content, usual);
  const startsWith = (header: Buffer): boolean =>
    header.length > 0
      ? header.equals(head.subarray(0, header.length))
      : !BYTE_ORDER_MARK.equals(head.subarray(0, 3));
  const known = layouts.find(layout => layout.named === named && startsWith(layout.header));
  if (known) {
    const end = options.footer ? footerStart(content, options.footer, log) : content.size;
    const { start, dialect, sample, layout } = known.found;
    if (end < start) throw new LayoutMisfit();
    replay(
      known.messages.map(logged => withFileRenamed(logged, known.name, content.name)),
      log
    );
    const lines = batch.wantsSample
      ? new Tokenizer(dialect, content.name).push(
          head.toString('utf8', start, Math.min(end, length)),
          end <= length
        )
      : [];
    // A row that will be skipped or refused must not bear on the types.
    const rows = lines
      .flatMap(({ cells }) => (cells.length <= known.found.maxFields ? [cells] : []))
      .filter(cells => !cells.slice(layout.names.length).some(Boolean));
    return { ...known.found, end, sample: { ...sample, sample: rows }, isShared: true };
  }
  const held = new HeldLog();
  const found = sampleFile(content, usual, options, held);
  held.passTo(log);
  if (layouts.length === MAX_LAYOUTS)
    // The files all differ, as when each has its own title, so their samples must not pile up.
    return {
      ...found,
      sample: { ...found.sample, sample: found.sample.sample.slice(0, 20) },
      isShared: false
    };
  const header = Buffer.from(head.subarray(0, found.start));
  const messages = held.entries.filter(({ finding }) => finding?.code !== 'footer');
  if (canBeShared(found, header, messages, options))
    layouts.push({ name: content.name, named, header, found, messages });
  return { ...found, isShared: false };
}

function canBeShared(
  { dialect, layout, start, sample }: FileSample,
  header: Buffer,
  messages: readonly HeldEntry[],
  options: ReadOptions
): boolean {
  return (
    header.length === start &&
    (start === 0 ? layout.names.length > 1 : /[\r\n]$/.test(header.toString('latin1'))) &&
    !dialect.alignment &&
    // A header alone says little of the dialect, and nothing of the rows' length.
    sample.sample.length > 0 &&
    (!dialect.escapes || options.escape !== undefined) &&
    messages.every(({ kind, finding }) => kind === 'info' || ABOUT_HEADER.includes(finding.code))
  );
}

/** Whether a file's own dialect or layout might explain what its first piece showed. */
export function doubtsLayout(notes: DelimitedNotes): boolean {
  return (
    notes.fault !== undefined ||
    notes.skippedRows + notes.longRows > 0 ||
    notes.firstShortLine === 0 ||
    notes.firstStrayQuoteLine >= 0
  );
}
