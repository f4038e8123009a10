// The `display` that cells see.
import { randomUUID } from 'node:crypto';
import { inspect } from 'node:util';
import { LiquerError } from '../../base/errors';
import { stringifyJson } from '../../base/json';
import type { MimeBundle } from '../../protocol/outputs';
import type { Display } from '../display/display';
import { rawBundle } from '../display/raw-bundle';
import type { Output } from '../messaging/output';

interface DisplayOptions {
  raw?: boolean;
  display_id?: string;
  update?: boolean;
}

type Show = (value: unknown, options?: DisplayOptions) => DisplayHandle;

const TYPES = {
  html: 'text/html',
  markdown: 'text/markdown',
  latex: 'text/latex',
  text: 'text/plain',
  svg: 'image/svg+xml',
  png: 'image/png',
  jpeg: 'image/jpeg',
  gif: 'image/gif'
};

/** One output, which can be changed later. */
export class DisplayHandle {
  readonly #show: Show;

  constructor(
    readonly id: string,
    show: Show
  ) {
    this.#show = show;
  }

  update(value: unknown, options?: DisplayOptions): void {
    this.#show(value, { ...options, display_id: this.id, update: true });
  }

  clear(): void {
    this.update({}, { raw: true });
  }
}

/**
 * Makes `display(value)`, with its shortcuts such as `display.html(text)` and `display.clear()`.
 */
export function displayFunction(display: Display, output: Output): Show {
  const show: Show = (value, { raw, display_id, update } = {}) => {
    if (update && !display_id) throw new LiquerError('An update needs a display_id');
    const transient = { display_id: display_id ?? randomUUID() };
    const contentOf = (data: MimeBundle): object => ({ data, metadata: {}, transient });
    const type = update ? 'update_display_data' : 'display_data';
    const bundle = raw ? rawBundle(value) : display.bundleOf(value);
    if (bundle instanceof Promise) output.publishInOrder(type, bundle.then(contentOf));
    else output.publish(type, contentOf(bundle));
    return new DisplayHandle(transient.display_id, show);
  };
  const byType = Object.entries(TYPES).map(([name, type]) => [
    name,
    (value: unknown) => show({ [type]: value }, { raw: true })
  ]);
  return Object.assign(show, Object.fromEntries(byType), {
    json: (value: unknown) =>
      show(
        { 'application/json': stringifyJson(value), 'text/plain': inspect(value) },
        { raw: true }
      ),
    clear: ({ wait = false } = {}) => output.publish('clear_output', { wait })
  });
}
