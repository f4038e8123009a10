// Sends a cell's outputs in order: printed text, displays, and progress bars with first rows.
import { randomUUID } from 'node:crypto';
import { StringDecoder } from 'node:string_decoder';
import { messageOf } from '../../base/errors';
import { escapeHtml } from '../../base/html';
import type { Progress } from '../../runtime/progress';
import type { FirstRows } from '../../base/first-rows';
import { LOADING_MIME, type LoadingOutput, type MimeBundle } from '../../protocol/outputs';
import { currentScope } from '../../runtime/scope';
import { Interrupted } from './interrupt';
import type { Transport } from './transport';
import type { Header, MessageContent } from './wire';

const PROGRESS_AFTER_MS = 700;
const PROGRESS_EVERY_MS = 200;
const FIRST_ROWS_AFTER_MS = 60;
const LARGE_FILE_BYTES = 20e6;

/** Show first rows at once for a large file. A smaller one may be read so soon that they would flicker. */
export function scheduleFirstRows(
  started: number,
  { total = 0 }: Progress,
  show: () => void
): void {
  const wait = started + FIRST_ROWS_AFTER_MS - Date.now();
  if (wait > 0 && total < LARGE_FILE_BYTES) setTimeout(show, wait);
  else show();
}

/** Where one cell's output goes, for as long as anything that it began is running. */
export interface CellOutput {
  readonly parent?: Header;
  readonly isSilent: boolean;
  /**
   * The outputs sent so far, minus the transport's `pipedWrites` when the cell began. Adding the
   * current `pipedWrites` gives the number of all its outputs.
   */
  outputCount: number;
  /** Set while an output is being made, which later ones wait for. */
  queue?: Promise<void>;
}

/** Sends output to the cell that began the running code, or else to the latest that is not silent. */
export class Output {
  private latest: CellOutput = { isSilent: false, outputCount: 0 };
  private readonly progressClosers = new Set<() => void>();

  constructor(
    private readonly transport: Pick<Transport, 'publish'> & { readonly pipedWrites?: number }
  ) {}

  get cell(): CellOutput {
    return (currentScope().cell as CellOutput | undefined) ?? this.latest;
  }

  /** The caller puts the returned object in the scope of the cell's work, as `cell`. */
  beginCell(parent: Header, isSilent: boolean): CellOutput {
    const cell = { parent, isSilent, outputCount: -(this.transport.pipedWrites ?? 0) };
    return isSilent ? cell : (this.latest = cell);
  }

  publish(type: string, content: MessageContent, cell = this.cell): void {
    if (cell.queue) this.publishInOrder(type, Promise.resolve(content), cell);
    else this.send(type, content, cell);
  }

  /** Publishes content that is still being made. The cell's later outputs wait behind it. */
  publishInOrder(type: string, content: Promise<MessageContent>, cell = this.cell): void {
    const made = content.then(
      value => () => this.send(type, value, cell),
      (error: unknown) => () => {
        const text = `Cannot display this: ${messageOf(error)}\n`;
        if (!(error instanceof Interrupted)) this.send('stream', { name: 'stderr', text }, cell);
      }
    );
    const queue = Promise.all([made, cell.queue]).then(([send]) => {
      if (cell.queue === queue) cell.queue = undefined;
      send();
    });
    cell.queue = queue;
  }

  private send(type: string, content: MessageContent, cell: CellOutput): void {
    if (cell.isSilent) return;
    if (!['execute_input', 'update_display_data'].includes(type)) cell.outputCount++;
    this.transport.publish(type, content, cell.parent);
  }

  display(data: MimeBundle): void {
    this.publish('display_data', { data, metadata: {}, transient: {} });
  }

  /** Route `console` and the standard streams to the notebook. */
  captureStreams(): void {
    for (const name of ['stdout', 'stderr'] as const) {
      const decoder = new StringDecoder();
      process[name].write = (chunk: string | Uint8Array, ...rest: unknown[]): boolean => {
        const encoding = typeof rest[0] === 'string' ? (rest[0] as BufferEncoding) : 'utf8';
        const bytes =
          typeof chunk === 'string' && encoding !== 'utf8' ? Buffer.from(chunk, encoding) : chunk;
        const text = typeof bytes === 'string' ? bytes : decoder.write(Buffer.from(bytes));
        if (text) this.publish('stream', { name, text });
        const done = rest.at(-1);
        if (typeof done === 'function') process.nextTick(done);
        return true;
      };
    }
  }

  /** Show a progress bar if `work` takes long or has a file's first rows, and take it away afterwards. */
  async withProgress<T>(work: (report: (progress: Progress) => void) => Promise<T>): Promise<T> {
    const { cell } = this;
    const id = randomUUID();
    const transient = { display_id: id };
    const started = Date.now();
    let progress: Progress = {};
    let isShown = false;
    let rows: FirstRows | undefined;
    const show = (): void => {
      if (!this.progressClosers.has(close)) return;
      this.publish(
        isShown ? 'update_display_data' : 'display_data',
        {
          data: progressBundle(progress, rows && id),
          metadata: {},
          // `transient` is never saved in a notebook. Every update repeats the rows, because the
          // browser may first draw the output after an update.
          transient: { ...transient, firstRows: rows }
        },
        cell
      );
      isShown = true;
    };
    const timer = setInterval(() => {
      if (isShown || Date.now() - started >= PROGRESS_AFTER_MS) show();
    }, PROGRESS_EVERY_MS);
    const close = (): void => {
      if (!this.progressClosers.delete(close)) return;
      clearInterval(timer);
      // An output can only be emptied, not removed; but if it is the only one, all can be cleared.
      const piped = this.transport.pipedWrites ?? 0;
      if (isShown && !cell.queue && cell.outputCount + piped === 1) {
        this.publish('clear_output', { wait: false }, cell);
        cell.outputCount = -piped;
      } else if (isShown) {
        this.publish('update_display_data', { data: {}, metadata: {}, transient }, cell);
      }
    };
    const report = ({ firstRows, ...latest }: Progress): void => {
      if (!firstRows) progress = { action: progress.action, ...latest };
      else if (!rows) {
        rows = firstRows;
        scheduleFirstRows(started, progress, show);
      }
    };
    this.progressClosers.add(close);
    try {
      return await work(report);
    } finally {
      close();
    }
  }

  /** For a cell that is interrupted or fails while its work is still running. */
  closeProgressBars(): void {
    this.progressClosers.forEach(close => close());
  }
}

function progressBundle(
  { action = 'Working', message, done, total }: Progress,
  id?: string
): MimeBundle {
  const label = message ? `${action}: ${message}` : action;
  const amount =
    done !== undefined && total ? ` value="${Number(done)}" max="${Number(total)}"` : '';
  const fraction = done !== undefined && total ? done / total : undefined;
  return {
    ...(id && {
      [LOADING_MIME]: { id, label: message ?? action, fraction } satisfies LoadingOutput
    }),
    'text/plain': `${label}…`,
    'text/html': `<div class="lq-Progress"><progress${amount}></progress> <span>${escapeHtml(label)}</span></div>`
  };
}
