import { randomUUID } from 'node:crypto';
import { StringDecoder } from 'node:string_decoder';
import { escapeHtml } from '../../base/html';
import type { Progress } from '../../runtime/progress';
import type { MimeBundle } from '../../protocol/outputs';
import type { Transport } from './transport';
import type { Header, MessageContent } from './wire';

const PROGRESS_AFTER_MS = 700;
const PROGRESS_EVERY_MS = 200;

/** Sends what a cell shows to the cell that is running, or ran last. */
export class Output {
  private parent?: Header;
  private isSilent = false;
  private shown = 0;
  private readonly bars = new Set<() => void>();

  constructor(private readonly transport: Transport) {}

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

  /** Show a progress bar if `work` takes long, and take it away afterwards. */
  async withProgress<T>(work: (report: (progress: Progress) => void) => Promise<T>): Promise<T> {
    const transient = { display_id: randomUUID() };
    const started = Date.now();
    let progress: Progress = {};
    let isShown = false;
    const timer = setInterval(() => {
      if (Date.now() - started < PROGRESS_AFTER_MS) return;
      this.publish(isShown ? 'update_display_data' : 'display_data', {
        data: progressBundle(progress),
        metadata: {},
        transient
      });
      isShown = true;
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
    this.bars.add(close);
    try {
      return await work(latest => (progress = { action: progress.action, ...latest }));
    } finally {
      close();
    }
  }

  /** For a cell that ends before its work has noticed. */
  closeProgressBars(): void {
    this.bars.forEach(close => close());
  }
}

function progressBundle({ action = 'Working', message, done, total }: Progress): MimeBundle {
  const label = message ? `${action}: ${message}` : action;
  const amount =
    done !== undefined && total ? ` value="${Number(done)}" max="${Number(total)}"` : '';
  return {
    'text/plain': `${label}…`,
    'text/html': `<div class="lq-Progress"><progress${amount}></progress> <span>${escapeHtml(label)}</span></div>`
  };
}
