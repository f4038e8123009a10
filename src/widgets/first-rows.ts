import type { IRenderMime } from '@jupyterlab/rendermime';
import type { TranslationBundle } from '@jupyterlab/translation';
import { Widget } from '@lumino/widgets';
import type { FirstRows } from '../base/first-rows';
import { LOADING_MIME, type LoadingOutput } from '../protocol/outputs';
import { fill, h } from './dom';
import type { Host } from './host';

/** A file's first rows while it loads. Plain markup: there is nothing to sort, copy or download yet. */
export function firstRowsView(
  { file, columns, columnCount, rows }: FirstRows,
  trans: TranslationBundle
): HTMLElement {
  const note = trans.__('These are the first rows of %1, not the result.', file);
  const hidden = columnCount - columns.length;
  const head = columns.map(name => h('th', { scope: 'col' }, name));
  if (hidden > 0) head.push(h('th', {}, trans.__('and %1 more', hidden)));
  const body = rows.map(cells => h('tr', {}, ...cells.map(cell => h('td', {}, cell ?? ''))));
  return h(
    'div.lq-Output.lq-FirstRows',
    {},
    h('p', { role: 'status' }, h('strong', {}, trans.__('Still loading.')), ' ', note),
    h(
      'div',
      { tabindex: 0, role: 'group', 'aria-label': trans.__('First rows') },
      h('table', {}, h('thead', {}, h('tr', {}, ...head)), h('tbody', {}, ...body))
    )
  );
}

/**
 * A cell's progress bar, and the first rows of the file that it is loading. The rows come in the
 * message's `transient` part and not in the output, so that a saved notebook never has them.
 */
export class LoadingRenderer extends Widget implements IRenderMime.IRenderer {
  private readonly bar: HTMLProgressElement;
  private readonly label = h('span');
  private readonly rows = h('div');
  private wanted?: string;
  private shown?: string;

  constructor(
    private readonly trans: TranslationBundle,
    private readonly host: Host
  ) {
    super();
    this.addClass('lq-Renderer');
    this.bar = h('progress', { 'aria-label': trans.__('Progress') });
    fill(this.node, h('div.lq-Progress', {}, this.bar, this.label), this.rows);
  }

  async renderModel({ data }: IRenderMime.IMimeModel): Promise<void> {
    const { id, label, fraction } = data[LOADING_MIME] as unknown as LoadingOutput;
    this.label.textContent = label;
    if (Number.isFinite(fraction)) this.bar.value = fraction!;
    else this.bar.removeAttribute('value');
    this.wanted = id;
    this.listen();
  }

  /** The host can find its kernel only once the output is attached to a notebook. */
  protected override onAfterAttach(): void {
    this.listen();
  }

  private listen(): void {
    this.host.client?.loading.connect(this.showRows, this);
  }

  private showRows(_: unknown, { id, firstRows }: { id: string; firstRows: FirstRows }): void {
    if (id !== this.wanted || id === this.shown) return;
    this.shown = id;
    fill(this.rows, firstRowsView(firstRows, this.trans));
  }
}
