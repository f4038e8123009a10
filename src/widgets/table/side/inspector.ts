import { copyIcon } from '@jupyterlab/ui-components';
import { messageOf } from '../../../base/errors';
import { isCut, type Cell } from '../../../protocol/outputs';
import { formatCount, fill, h, iconButton } from '../../dom';
import { LatestRequest } from '../../kernel-client';
import { copyText, notifyError } from '../../transfer';
import type { TableContext } from '../context';
import type { CellPosition } from '../grid/selection';
import { indented } from '../text';

/** The whole value of the cell that has the cursor. */
export class Inspector {
  readonly node: HTMLElement;
  private readonly place = h('span.lq-Ellipsis');
  private readonly note = h('div.lq-Muted');
  private readonly value: HTMLElement;
  private readonly copy: HTMLButtonElement;
  private readonly requests = new LatestRequest();
  private text: Cell = null;

  constructor(private readonly context: TableContext) {
    const { trans } = context;
    this.value = h('pre', { tabindex: 0, role: 'group', 'aria-label': trans.__('Whole value') });
    this.copy = iconButton(copyIcon, trans.__('Copy the value'), () =>
      copyText(this.text ?? '').catch(notifyError)
    );
    const title = h('div.lq-Header-line', {}, this.place, this.copy);
    this.node = h('div.lq-Inspector', {}, title, this.value, this.note);
  }

  async show(at: CellPosition | undefined): Promise<void> {
    const { model, trans } = this.context;
    const signal = this.requests.next();
    this.copy.disabled = true;
    fill(this.value);
    fill(this.note);
    if (!at) return fill(this.place, trans.__('Select a cell.'));
    const { name, type } = model.columns[at.column];
    fill(this.place, trans.__('%1, row %2', name, formatCount(at.row + 1)));
    const held = model.cell(at.row, at.column);
    const isWhole = held === null || (held !== undefined && !isCut(held));
    try {
      const asked = isWhole ? undefined : await model.ask('value', at, signal);
      const { text, isCut: isPart } = asked ?? { text: held ?? null, isCut: !isWhole };
      this.text = text;
      this.copy.disabled = text === null || isPart;
      if (text === null) return fill(this.note, trans.__('The value is missing.'));
      const isNested = (type === 'json' || type === 'other') && /^\s*[[{]/.test(text);
      fill(this.value, isNested && !isPart ? indented(text) : text);
      const length = [...text].length;
      fill(
        this.note,
        isPart
          ? trans.__('Only its first %1 characters are shown.', formatCount(length - 1))
          : trans._n('%2 character', '%2 characters', length, formatCount(length))
      );
    } catch (error) {
      if (!signal.aborted) fill(this.note, h('div.lq-Error', { role: 'alert' }, messageOf(error)));
    }
  }

  stop(): void {
    this.requests.next();
  }
}
