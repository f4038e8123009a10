import type { Content } from '../../runtime/content';
import { currentScope } from '../../runtime/scope';
import { inMegabytes } from '../first-rows';
import type { BlockJob, BlockResult, Piece, ScannedGroup } from './blocks';
import { isCompatible, type Conversion } from './conversion';
import type { EncodedColumn } from './encoder';
import type { JobQueue } from './threads';

/** Bounds the memory and the time that a block of tiny files takes. */
const MAX_FILES_PER_BLOCK = 500;

/** What a block's values showed about one column. */
export interface Observation {
  readonly column: number;
  readonly values: readonly string[];
  /** The pattern of a spelling that failed to convert one of them. */
  readonly ruledOut?: string;
}

/** What a schedule asks of its caller. */
interface ScheduleHost<Notes> {
  /** How to read each column, given all that has been found. */
  conversions(observations: readonly Observation[]): readonly Conversion[];
  /**
   * Called for each piece, in order, once it is known to start at a record. It may throw its faults.
   * Gives whether the conversions may have changed. There may then be more of them.
   */
  confirm(file: number, notes: Notes): boolean;
}

/** All of a file's records, and how many bytes of them a thread takes at a time. */
export type FileSpan = Omit<Piece, 'startsRecord' | 'limit'> & {
  readonly blockBytes: number;
  /** Set if the size is not known yet. Such a file is scanned alone. */
  readonly growing?: Content;
};

interface Block<Notes> {
  /** As they were planned. Only a block that goes on with a file may truly start elsewhere. */
  pieces: readonly Piece[];
  isBusy: boolean;
  result?: BlockResult<Notes>;
  /** How each column was last read. */
  written: (Conversion | undefined)[];
  observations: Observation[];
}

/** A block once all is read. */
export interface ScannedBlock<Notes> {
  /** The files that it covers, in order, and the notes on each. */
  readonly files: readonly number[];
  readonly notes: readonly Notes[];
  /** What would read it again. A block that is reused from an earlier scan has none. */
  readonly pieces?: readonly Piece[];
  readonly groups: readonly ScannedGroup[];
  readonly written: readonly (Conversion | undefined)[];
  readonly observations: readonly Observation[];
}

const bytesOf = (pieces: readonly Piece[]): number =>
  pieces.reduce((sum, { start, limit }) => sum + limit - start, 0);

/** Cuts large files into blocks, and packs small ones that follow each other into one. */
function cutIntoBlocks(spans: readonly FileSpan[]): Piece[][] {
  const blocks: Piece[][] = [];
  let [pack, packed]: [Piece[], number] = [[], 0];
  for (const { blockBytes, ...span } of spans) {
    const { file, start, size } = span;
    if (start >= size) continue;
    const isLarge = size - start > blockBytes;
    const isFull = packed + size > blockBytes || pack.length === MAX_FILES_PER_BLOCK;
    if (isLarge || isFull || pack.at(-1)?.file !== file - 1) [pack, packed] = [[], 0];
    for (let at = start; at < size; at += blockBytes) {
      const limit = Math.min(size, at + blockBytes);
      const piece = { ...span, start: at, startsRecord: at === start, limit };
      if (isLarge) blocks.push([piece]);
      else if (pack.push(piece) === 1) blocks.push(pack);
    }
    packed += size;
  }
  return blocks;
}

/**
 * Decides which block is scanned next, and for which columns. A block is first scanned from a guessed
 * start, with the types known so far. It is scanned again if the block before it ends elsewhere, and
 * for just those columns whose type has since changed.
 */
export class Schedule<Notes> implements JobQueue<Notes> {
  private readonly blocks: Block<Notes>[] = [];
  private readonly unread: Block<Notes>[];
  private readonly scope = currentScope();
  private conversions: readonly Conversion[];
  /** How many blocks, from the first, are known to start at a record. */
  private confirmed = 0;
  private done = 0;
  private total: number;
  private growing?: FileSpan;
  /** A record reached past the end of the growing file, so the rest waits until that is whole. */
  private isStalled = false;
  /** The first fault of each file that has one. The other files are then only checked for theirs. */
  readonly faults = new Map<number, unknown>();

  constructor(
    spans: readonly FileSpan[],
    private readonly host: ScheduleHost<Notes>
  ) {
    this.growing = spans.find(span => span.growing);
    for (const pieces of cutIntoBlocks(this.growing ? [] : spans))
      this.blocks.push({ pieces, isBusy: false, written: [], observations: [] });
    this.total = bytesOf(this.blocks.flatMap(block => block.pieces));
    // Blocks are popped, so the last is read first and the rest in order. A footer or a row cut
    // short then changes a type early, and fewer blocks need a second scan.
    this.unread = [...this.blocks.slice(0, -1).reverse(), ...this.blocks.slice(-1)];
    this.conversions = host.conversions([]);
  }

  get observations(): Observation[] {
    return this.blocks.flatMap(block => block.observations);
  }

  get results(): ScannedBlock<Notes>[] {
    return this.blocks.map(({ pieces, result, written, observations }) => ({
      files: pieces.map(piece => piece.file),
      notes: result!.pieces.map(piece => piece.notes),
      pieces: startingAt(pieces, result!.pieces[0].start),
      groups: result!.groups,
      written,
      observations
    }));
  }

  grow(): Promise<void> | undefined {
    if (!this.growing) return undefined;
    const { growing: content, blockBytes, ...span } = this.growing;
    const { growth } = content!;
    const size = growth ? Infinity : content!.size;
    // A block needs some bytes after it, to complete its last record.
    const lastStart = growth ? growth.size - 2 * blockBytes : size - 1;
    for (let at; (at = span.start + this.blocks.length * blockBytes) <= lastStart;) {
      const limit = Math.min(size, at + blockBytes);
      const pieces = [{ ...span, start: at, startsRecord: at === span.start, limit }];
      this.blocks.push({ pieces, isBusy: false, written: [], observations: [] });
      this.unread.unshift(this.blocks.at(-1)!);
    }
    if (growth) return growth.more();
    for (const block of this.blocks) block.pieces = [{ ...block.pieces[0], size }];
    [this.growing, this.total] = [undefined, size - span.start];
    return undefined;
  }

  /**
   * The next job: a block whose start was guessed wrongly, else an unread block, else, once all
   * starts are confirmed, the columns of a block whose types have changed.
   */
  take(): ReturnType<JobQueue<Notes>['take']> {
    this.scope.signal?.throwIfAborted();
    if (this.growing && this.isStalled) return undefined;
    const next = this.blocks[this.confirmed];
    if (next?.result && !next.isBusy)
      return this.job(next, startingAt(next.pieces, this.trueStart()), this.conversions);
    for (let fresh; (fresh = this.unread.pop());)
      if (!this.followsFault(fresh)) return this.job(fresh, fresh.pieces, this.conversions);
    if (next || this.growing || this.faults.size > 0) return undefined;
    // While a block has values that did not fit, types may change again, so the others wait.
    const unsettled = this.blocks.filter(({ result }) =>
      result!.groups.some(group => group.columns.some(column => !column!.chunk))
    );
    for (const block of unsettled.length > 0 ? unsettled : this.blocks) {
      const wanted = block.isBusy
        ? []
        : this.conversions.map((conversion, column) =>
            this.isStale(block, column) ? conversion : undefined
          );
      if (wanted.some(Boolean))
        return this.job(block, startingAt(block.pieces, block.result!.pieces[0].start), wanted);
    }
    return undefined;
  }

  /** Where the first unconfirmed block must start: if it goes on with a file, where the last ended. */
  private trueStart(): number {
    const [{ start, startsRecord }] = this.blocks[this.confirmed].pieces;
    return startsRecord ? start : this.blocks[this.confirmed - 1].result!.pieces[0].end;
  }

  private followsFault({ pieces: [{ file, startsRecord }] }: Block<Notes>): boolean {
    return !startsRecord && this.faults.has(file);
  }

  /** Whether a block's column must be scanned again to match its current conversion. */
  private isStale({ result, written }: Block<Notes>, index: number): boolean {
    const isUsable = written[index] && isCompatible(written[index], this.conversions[index]);
    return result!.groups.some(
      ({ columns }) => !columns[index]?.isBlank && !(isUsable && columns[index]!.chunk)
    );
  }

  private job(
    block: Block<Notes>,
    pieces: readonly Piece[],
    conversions: BlockJob['conversions']
  ): ReturnType<JobQueue<Notes>['take']> {
    block.isBusy = true;
    return [
      { pieces, conversions, written: this.growing?.growing!.growth?.size },
      result => (result ? this.accept(block, conversions, result) : this.putOff(block))
    ];
  }

  private putOff(block: Block<Notes>): void {
    [block.isBusy, this.isStalled] = [false, true];
    if (!block.result) this.unread.push(block);
  }

  /** Merge a scan into its block, confirm the blocks that follow on, and update the conversions. */
  private accept(
    block: Block<Notes>,
    conversions: BlockJob['conversions'],
    result: BlockResult<Notes>
  ): void {
    const isSame = block.result?.pieces[0].start === result.pieces[0].start;
    const earlier = isSame ? block.result : undefined;
    if (!block.result) {
      this.done += bytesOf(block.pieces);
      if (!this.growing) this.scope.onProgress?.(inMegabytes('Read', this.done, this.total));
    }
    const found = result.groups.flatMap(({ columns }) =>
      columns.flatMap((encoded, column) => observationOf(encoded, column, conversions[column]))
    );
    const mayChange =
      (!earlier && block.observations.length > 0) ||
      result.groups.some(({ columns }) => columns.some(column => column && !column.chunk));
    const groups = result.groups.map(({ rows, runs, columns }, index) => ({
      rows,
      runs,
      columns: conversions.map(
        (_, column) => columns[column] ?? earlier?.groups[index].columns[column]
      )
    }));
    // A value that does not fit must change its column's conversion, or it would be retried for
    // ever.
    const isStuck = (_: unknown, column: number): boolean =>
      groups.some(
        ({ columns }, index) =>
          !columns[column]?.chunk && !earlier!.groups[index].columns[column]?.chunk
      ) && JSON.stringify(conversions[column]) === JSON.stringify(block.written[column]);
    if (earlier && mayChange && conversions.some(isStuck))
      throw new Error('A misfit did not change its column');
    Object.assign(block, {
      isBusy: false,
      result: { ...result, groups },
      written: conversions.map((conversion, column) => conversion ?? block.written[column]),
      observations: [...(earlier ? block.observations : []), ...found]
    });
    const isRevised = this.confirmBlocks();
    if (this.faults.size > 0) this.conversions = [];
    else if (mayChange || isRevised) this.conversions = this.host.conversions(this.observations);
  }

  /** Confirms each next block that starts where it must. Gives whether the host revised its columns. */
  private confirmBlocks(): boolean {
    let isRevised = false;
    for (let next; (next = this.blocks[this.confirmed]); this.confirmed++) {
      if (this.followsFault(next)) continue;
      if (next.result?.pieces[0].start !== this.trueStart()) break;
      for (const [index, { file }] of next.pieces.entries()) {
        try {
          isRevised = this.host.confirm(file, next.result.pieces[index].notes) || isRevised;
        } catch (fault) {
          this.faults.set(file, fault);
        }
      }
    }
    return isRevised;
  }
}

const startingAt = ([first, ...rest]: readonly Piece[], start: number): Piece[] => [
  { ...first, start, startsRecord: true },
  ...rest
];

function observationOf(
  encoded: EncodedColumn | undefined,
  column: number,
  conversion: Conversion | undefined
): Observation[] {
  if (!encoded || encoded.evidence.length === 0) return [];
  return [
    {
      column,
      values: encoded.evidence,
      ruledOut: encoded.hasFailed ? conversion!.pattern : undefined
    }
  ];
}
