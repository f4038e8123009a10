import { caretDownIcon, caretUpIcon, filterListIcon } from '@jupyterlab/ui-components';
import type { ColumnInfo } from '../../../protocol/outputs';
import { adding, togglingSort } from '../../../query/editing/table-steps';
import { formatCount, fill, h, iconButton, iconOf } from '../../dom';
import type { TableContext } from '../context';
import { percent, typeLabel } from '../text';
import { visibleText } from '../value-text';
import { SummaryView } from './summary-view';

const KEYBOARD_RESIZE_STEP = 16;

interface HeaderActions {
  onMenu(anchor: HTMLElement): void;
  onMove(by: number): void;
  onWiden(by: number): void;
  onRename(name: string): void;
  onDrag(event: PointerEvent): void;
  onResize(event: PointerEvent): void;
}

/** A column's header. It lasts from one result to the next, and so do its focus and a drag on it. */
export class Header {
  readonly node: HTMLElement;
  readonly name: HTMLElement;
  private readonly menu: HTMLElement;
  private readonly arrow = h('span.lq-Header-sort', { 'aria-hidden': true });
  private readonly missing = h('span.lq-Header-missing');
  private readonly summary: SummaryView;
  private drawnSort?: string;

  constructor(
    readonly column: ColumnInfo,
    private readonly context: TableContext,
    private readonly on: HeaderActions
  ) {
    const { trans } = context;
    this.summary = new SummaryView(column.name, context);
    this.name = h(
      'button.lq-Header-name',
      {
        type: 'button',
        title: trans.__('Sort by %1; with Shift, as a further key. Drag to move.', column.name),
        onclick: (event: MouseEvent) => context.change(togglingSort(column.name, event.shiftKey)),
        onpointerdown: on.onDrag,
        onkeydown: (event: KeyboardEvent) => this.onKey(event)
      },
      h('span', {}, ...visibleText(column.name)),
      this.arrow
    );
    this.menu = iconButton(filterListIcon, trans.__('Filter or hide %1', column.name), () =>
      on.onMenu(this.menu)
    );
    const oncontextmenu = (event: MouseEvent): void => {
      event.stopPropagation();
      if (event.shiftKey || event.target instanceof HTMLInputElement) return;
      event.preventDefault();
      this.menu.focus({ preventScroll: true });
      on.onMenu(this.menu);
    };
    this.node = h(
      'div.lq-Header',
      { role: 'columnheader', oncontextmenu },
      h('div.lq-Header-line', {}, this.name, this.menu),
      h(
        'div.lq-Header-line.lq-Header-type',
        {},
        h('span.lq-Ellipsis', { title: typeLabel(column) }, typeLabel(column)),
        this.missing
      ),
      h('div.lq-Header-grip', { onpointerdown: on.onResize })
    );
  }

  update(index: number): void {
    const { model, trans } = this.context;
    const { name } = this.column;
    this.node.setAttribute('aria-colindex', String(index + 1));
    const isFiltered = model.filters.some(filter => filter.column === name);
    this.node.classList.toggle('lq-mod-filtered', isFiltered);
    this.menu.setAttribute('aria-description', isFiltered ? trans.__('Filtered') : '');
    this.drawSort();
    const shown = model.summaries.get(name);
    const { missing = 0, rows = 0 } = shown?.summary ?? {};
    this.missing.title = trans.__('%1 missing', formatCount(missing));
    this.missing.textContent = missing > 0 ? trans.__('%1 missing', percent(missing, rows)) : '';
    if (!shown) return this.summary.node.remove();
    this.summary.update(shown);
    if (!this.summary.node.parentNode) this.node.append(this.summary.node);
  }

  /** Put a field in the name's place. Enter, or leaving it, keeps the new name; Escape does not. */
  rename(): void {
    const { name } = this.column;
    let isOpen = true;
    const close = (keeps: boolean, refocuses: boolean): void => {
      if (!isOpen) return;
      isOpen = false;
      input.replaceWith(this.name);
      if (refocuses) this.name.focus({ preventScroll: true });
      if (!keeps || input.value === '' || input.value === name) return;
      this.on.onRename(input.value);
      this.context.change(adding('rename', name, input.value));
    };
    const input: HTMLInputElement = h('input.lq-Input', {
      value: name,
      'aria-label': this.context.trans.__('New name for %1', name),
      onblur: () => close(true, false),
      onkeydown: (event: KeyboardEvent) => {
        event.stopPropagation();
        if (event.isComposing || (event.key !== 'Enter' && event.key !== 'Escape')) return;
        event.preventDefault();
        close(event.key === 'Enter', true);
      }
    });
    this.name.replaceWith(input);
    input.focus({ preventScroll: true });
    input.select();
  }

  private drawSort(): void {
    const keys = this.context.model.sortKeys;
    const rank = keys.findIndex(key => key.column === this.column.name);
    const isDescending = keys[rank]?.descending;
    const state = [rank, isDescending, keys.length].join();
    if (state === this.drawnSort) return;
    this.drawnSort = state;
    if (rank < 0) this.node.removeAttribute('aria-sort');
    else this.node.setAttribute('aria-sort', isDescending ? 'descending' : 'ascending');
    fill(
      this.arrow,
      rank >= 0 && iconOf(isDescending ? caretDownIcon : caretUpIcon),
      rank >= 0 && keys.length > 1 && String(rank + 1)
    );
  }

  private onKey(event: KeyboardEvent): void {
    const { key, shiftKey, ctrlKey, metaKey } = event;
    const step = { ArrowLeft: -1, ArrowRight: 1 }[key];
    if (key === 'F2') this.rename();
    else if (key === 'Enter' && shiftKey) this.context.change(togglingSort(this.column.name, true));
    else if (step && (ctrlKey || metaKey)) this.on.onMove(step);
    else if (step && shiftKey) this.on.onWiden(step * KEYBOARD_RESIZE_STEP);
    else return;
    event.preventDefault();
    event.stopPropagation();
  }
}
