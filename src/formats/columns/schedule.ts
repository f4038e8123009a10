import { currentScope } from '../../runtime/scope';
import { inMegabytes } from '../first-rows';
import type { BlockJob, BlockResult } from './blocks';
import { isCompatible, type Conversion } from './conversion';
import type { EncodedColumn } from './encoder';
import type { RowGroup } from './parquet-file';
import type { JobQueue } from './threads';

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
   * Called for each block, in order, once it is known to start at a record. It may throw its faults.
   * Gives whether the conversions may have changed. There may then be more of them.
   */
  confirm(notes: Notes): boolean;
}

interface Block<Notes> {
  readonly start: number;
  readonly limit: number;
  isBusy: boolean;
  result?: BlockResult<Notes>;
  /** How each column was last read. */
  written: (Conversion | undefined)[];
  observations: Observation[];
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

  constructor(
    private readonly span: { start: number; end: number; blockBytes: number },
    private readonly host: ScheduleHost<Notes>
  ) {
    for (let { start } = span; start < span.end; start += span.blockBytes)
      this.blocks.push({
        start,
        limit: Math.min(span.end, start + span.blockBytes),
        isBusy: false,
        written: [],
        observations: []
      });
    // Blocks are popped, so the last is read first and the rest in order. A footer or a row cut
    // short then changes a type early, and fewer blocks need a second scan.
    this.unread = [...this.blocks.slice(0, -1).reverse(), ...this.blocks.slice(-1)];
    this.conversions = host.conversions([]);
  }

  get observations(): Observation[] {
    return this.blocks.flatMap(block => block.observations);
  }

  get groups(): RowGroup[] {
    return this.blocks.flatMap(({ result }) =>
      result!.groups.map(({ rows, columns }) => ({
        rows,
        chunks: columns.map(column => column!.chunk!)
      }))
    );
  }

  /** Each block that has been read, with the job that would read it again. */
  get results(): { span: Omit<BlockJob, 'conversions'>; result: BlockResult<Notes> }[] {
    return this.blocks.map(({ limit, result }) => ({
      span: { start: result!.start, startsRecord: true, limit },
      result: result!
    }));
  }

  /**
   * The next job: a block whose start was guessed wrongly, else an unread block, else, once all
   * starts are confirmed, the columns of a block whose types have changed.
   */
  take(): ReturnType<JobQueue<Notes>['take']> {
    this.scope.signal?.throwIfAborted();
    const next = this.blocks[this.confirmed];
    if (next?.result && !next.isBusy)
      return this.job(next, this.trueStart(), true, this.conversions);
    const fresh = this.unread.pop();
    if (fresh) return this.job(fresh, fresh.start, fresh === this.blocks[0], this.conversions);
    if (next) return undefined;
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
      if (wanted.some(Boolean)) return this.job(block, block.result!.start, true, wanted);
    }
    return undefined;
  }

  /** Where the first unconfirmed block must start: at the end of the block before it. */
  private trueStart(): number {
    return this.blocks[this.confirmed - 1]?.result!.end ?? this.span.start;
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
    start: number,
    startsRecord: boolean,
    conversions: BlockJob['conversions']
  ): ReturnType<JobQueue<Notes>['take']> {
    block.isBusy = true;
    return [
      { start, startsRecord, limit: block.limit, conversions },
      result => this.accept(block, conversions, result)
    ];
  }

  /** Merge a scan into its block, confirm the blocks that follow on, and update the conversions. */
  private accept(
    block: Block<Notes>,
    conversions: BlockJob['conversions'],
    result: BlockResult<Notes>
  ): void {
    const earlier = block.result?.start === result.start ? block.result : undefined;
    if (!block.result)
      this.scope.onProgress?.(
        inMegabytes(
          'Read',
          (this.done += block.limit - block.start),
          this.span.end - this.span.start
        )
      );
    const found = result.groups.flatMap(({ columns }) =>
      columns.flatMap((encoded, column) => observationOf(encoded, column, conversions[column]))
    );
    const mayChange =
      (!earlier && block.observations.length > 0) ||
      result.groups.some(({ columns }) => columns.some(column => column && !column.chunk));
    const groups = result.groups.map(({ rows, columns }, index) => ({
      rows,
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
    let isRevised = false;
    for (
      let next;
      (next = this.blocks[this.confirmed]?.result)?.start === this.trueStart();
      this.confirmed++
    )
      isRevised = this.host.confirm(next!.notes) || isRevised;
    if (mayChange || isRevised) this.conversions = this.host.conversions(this.observations);
  }
}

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
