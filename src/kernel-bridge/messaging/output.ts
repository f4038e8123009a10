import { randomUUID } from 'node:crypto';
import { StringDecoder } from 'node:string_decoder';
import { escapeHtml } from '../../base/html';
import type { Progress } from '../../runtime/progress';
import type { FirstRows } from '../../base/first-rows';
import { LOADING_MIME, type LoadingOutput, type MimeBundle } from '../../protocol/outputs';
import type { Transport } from './transport';
import type { Header, MessageContent } from './wire';

const PROGRESS_AFTER_MS = 700;
const PROGRESS_EVERY_MS = 200;
const FIRST_ROWS_AFTER_MS = 60;
const SLOW_BYTES = 20e6;

/** Show first rows at once for a large file. A smaller one may be read so soon that they would flicker. */
export function whenRowsAreDue(started: number, { total = 0 }: Progress, show: () => void): void {
  const wait = started + FIRST_ROWS_AFTER_MS - Date.now();
  if (wait > 0 && total < SLOW_BYTES) setTimeout(show, wait);
  else show();
}

/** Sends what a cell shows to the cell that is running, or ran last. */
export class Output {
  private parent?: Header;
  private isSilent = false;
  private shown = 0;
  private readonly bars = new Set<() => void>();

  constructor(private readonly transport: Pick<Transport, 'publish'>) {}

  beginCell(parent: Header, isSilent: boolean): void {
    Object.assign(this, { parent, isSilent, shown: 0 });
  }

  publish(type: string, content: MessageContent): void {
    if (this.isSilent) return;
    if (!['execute_input', 'update_display_data'].includes(type)) this.shown++;
    this.transport.publish(type, content, this.parent);
  }

  display(data: MimeBundle): void {
    this.publish('display_data', { data, metadata: {}, transient: {} });
  }

  /** Route `console` and the standard streams to the notebook. */
  captureStreams(): void {
    for (const name of ['stdout', 'stderr'] as const) {
      const decoder = new StringDecoder();
      process[name].write = (chunk: string | Uint8Array, ...rest: unknown[]): boolean => {
        const text = typeof chunk === 'string' ? chunk : decoder.write(Buffer.from(chunk));
        if (text) this.publish('stream', { name, text });
        const done = rest.at(-1);
        if (typeof done === 'function') process.nextTick(done);
        return true;
      };
    }
  }

  /** Show a progress bar if `work` takes long or has a file's first rows, and take it away afterwards. */
  async withProgress<T>(work: (report: (progress: Progress) => void) => Promise<T>): Promise<T> {
    const id = randomUUID();
    const transient = { display_id: id };
    const started = Date.now();
    let progress: Progress = {};
    let isShown = false;
    let rows: FirstRows | undefined;
    const show = (): void => {
      if (!this.bars.has(close)) return;
      this.publish(isShown ? 'update_display_data' : 'display_data', {
        data: progressBundle(progress, rows && id),
        metadata: {},
        // No notebook saves this part. Each update has them, for an output that is drawn late.
        transient: { ...transient, firstRows: rows }
      });
      isShown = true;
    };
    const timer = setInterval(() => {
      if (isShown || Date.now() - started >= PROGRESS_AFTER_MS) show();
    }, PROGRESS_EVERY_MS);
    const close = (): void => {
      if (!this.bars.delete(close)) return;
      clearInterval(timer);
      // An output can only be emptied, not removed; but if it is the only one, all can be cleared.
      if (isShown && this.shown === 1) {
        this.publish('clear_output', { wait: false });
        this.shown = 0;
      } else if (isShown) {
        this.publish('update_display_data', { data: {}, metadata: {}, transient });
      }
    };
    const report = ({ firstRows, ...latest }: Progress): void => {
      if (!firstRows) progress = { action: progress.action, ...latest };
      else if (!rows) {
        rows = firstRows;
        whenRowsAreDue(started, progress, show);
      }
    };
    this.bars.add(close);
    try {
      return await work(report);
    } finally {
      close();
    }
  }

  /** For a cell that ends before its work has noticed. */
  closeProgressBars(): void {
    this.bars.forEach(close => close());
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
