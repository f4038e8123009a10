// `grid/` is the scrolling area of cells. `Grid` draws it, from the geometry in `viewport.ts` and
// `widths.ts`; `grid-input.ts` handles keys and the pointer, and changes the `selection.ts`.
import { UUID } from '@lumino/coreutils';
import { formatCount, fill, h } from '../../dom';
import type { TableContext } from '../context';
import { HeaderRow } from '../header/head';
import { fitNumber, isNumeric } from '../text';
import { visibleText } from '../value-text';
import { GridInput, type InputOptions } from './grid-input';
import { areaContains, Selection } from './selection';
import { ROW_HEIGHT, Viewport } from './viewport';
import { CELL_PADDING, Widths } from './widths';

const HEADER_HEIGHT = { plain: 44, summarized: 90 };
/** Pinned columns may take this much of the width. Any more scroll with the rest. */
const MAX_PINNED_FRACTION = 0.7;

interface GridOptions extends InputOptions, TableContext {
  /** Without it, the grid fills its parent. */
  readonly maxRows?: number;
  onColumnMenu(name: string, anchor: HTMLElement): void;
  onDraw(): void;
}

/** Draws the cells that are on screen, as elements, so that they can be read, found and themed. */
export class Grid {
  readonly node: HTMLElement;
  readonly selection = new Selection();
  readonly head: HeaderRow;
  private readonly viewport = new Viewport();
  private readonly body = h('div.lq-Grid-body', { role: 'rowgroup' });
  private readonly screen = h('div.lq-Grid-screen', {}, this.body);
  /**
   * As large as the whole table, to give the scrollbars their range. `screen` stays in view in it.
   */
  private readonly sizer = h('div', {}, this.screen);
  private readonly observer = new ResizeObserver(() => this.schedule());
  private readonly widths = new Widths();
  private readonly cursorId = `lq-${UUID.uuid4()}`;
  /** The width of the row numbers. */
  private gutter = 0;
  private measuredWidth = 0;
  /** The last `scrollTop` that was seen or set, to tell the user's scrolling from our own. */
  private scrolledTo = 0;
  private drawnView?: string;
  private frame = 0;

  constructor(private readonly options: GridOptions) {
    this.node = h(
      'div.lq-Grid',
      {
        role: 'grid',
        tabindex: 0,
        'aria-label': options.trans.__('Table'),
        'aria-multiselectable': true
      },
      this.sizer
    );
    this.node.addEventListener('scroll', () => this.onScroll());
    const { node, body, viewport, selection } = this;
    const calls = {
      gutter: () => this.gutter,
      schedule: () => this.schedule(),
      syncScroll: () => this.syncScroll()
    };
    this.head = new HeaderRow(options, {
      ...calls,
      viewport,
      onColumnMenu: options.onColumnMenu,
      place: (element, column) => this.place(element, column),
      setWidth: (name, width) => {
        this.widths.set(name, width);
        this.measure();
        this.schedule();
      }
    });
    const head = this.head.node;
    this.screen.prepend(head);
    new GridInput({ node, head, body, viewport, selection, ...calls }, options).listen();
    this.observer.observe(this.node);
    this.measure();
  }

  /** Start again at the top, for other rows or columns. */
  reset(): void {
    this.selection.select(undefined);
    this.viewport.top = 0;
    this.measure();
    // Before drawing, which would otherwise mistake the old offset for a scroll by the user.
    this.syncScroll();
    this.draw();
  }

  /** Stay in place, or at the end, for the same query's rows after their file has changed. */
  reload(): void {
    const { viewport } = this;
    const wasAtEnd = viewport.top > 0 && viewport.top >= viewport.maxTop;
    this.selection.select(undefined);
    this.measure();
    viewport.scrollTo(wasAtEnd ? Infinity : viewport.top);
    this.syncScroll();
    this.draw();
  }

  focus(): void {
    this.node.focus({ preventScroll: true });
  }

  /** Scroll to a column, and put the cursor in it. */
  revealColumn(name: string): void {
    const { viewport, selection } = this;
    const column = this.options.model.indexOf(name);
    if (column < 0) return;
    if (viewport.rowCount > 0)
      selection.select({ row: selection.cursor?.row ?? viewport.visible.row, column });
    viewport.width = this.node.clientWidth - this.gutter;
    viewport.revealColumn(column);
    this.syncScroll();
  }

  /** Redraw in the next animation frame. */
  schedule(): void {
    this.frame ||= requestAnimationFrame(() => this.draw());
  }

  dispose(): void {
    this.observer.disconnect();
    cancelAnimationFrame(this.frame);
  }

  private get headHeight(): number {
    return this.options.model.hasSummaries ? HEADER_HEIGHT.summarized : HEADER_HEIGHT.plain;
  }

  private measure(): void {
    const { model, maxRows } = this.options;
    this.widths.useFontOf(this.node);
    // The gutter only grows, so that a filter does not move the headers under the pointer.
    const digits = this.widths.measure(formatCount(model.output.rowCount));
    this.gutter = Math.max(this.gutter, Math.round(digits + 12));
    this.measuredWidth = this.node.clientWidth;
    const room = (this.node.clientWidth || Infinity) - this.gutter;
    const { rows, columns: saved } = model.output;
    const widths = model.columns.map((column, index) =>
      this.widths.of(column, index in saved ? rows.map(row => row[index]) : [undefined], room)
    );
    this.viewport.pinned = Math.min(this.viewport.pinned, widths.length);
    this.viewport.setWidths(widths);
    this.viewport.rowCount = model.rowCount;
    const [width, height] = [
      this.gutter + this.viewport.contentWidth,
      this.headHeight + this.viewport.scrollHeight
    ];
    Object.assign(this.sizer.style, { width: `${width}px`, height: `${height}px` });
    this.node.style.setProperty('--lq-gutter', `${this.gutter}px`);
    this.head.node.style.height = `${this.headHeight}px`;
    this.node.setAttribute('aria-rowcount', String(model.rowCount + 1));
    this.node.setAttribute('aria-colcount', String(model.columns.length));
    if (maxRows)
      this.node.style.maxHeight = `${this.headHeight + maxRows * ROW_HEIGHT + (model.rowCount > maxRows ? 2 : 20)}px`;
  }

  private draw(): void {
    cancelAnimationFrame(this.frame);
    this.frame = 0;
    const { viewport, node } = this;
    // A notebook detaches outputs that are out of sight; they keep their last picture.
    if (node.clientWidth === 0) return;
    const { model } = this.options;
    // Keep the last picture, too, until the kernel has listed all of the next result's columns.
    if (model.state === 'connecting' && this.drawnView && this.drawnView !== model.output.view)
      return;
    this.drawnView = model.output.view;
    if (node.clientWidth !== this.measuredWidth) this.measure();
    Object.assign(this.screen.style, {
      width: `${node.clientWidth}px`,
      height: `${node.clientHeight}px`
    });
    Object.assign(viewport, {
      width: node.clientWidth - this.gutter,
      height: node.clientHeight - this.headHeight,
      left: node.scrollLeft
    });
    if (node.scrollTop !== this.scrolledTo) this.onScroll();
    viewport.pinned = this.head.pinned;
    while (viewport.pinned > 0 && viewport.pinnedWidth > MAX_PINNED_FRACTION * viewport.width)
      viewport.pinned--;
    const { row, rows, column, columns } = viewport.visible;
    const shown = (margin: number): number[] =>
      [...model.columns.keys()].filter(
        index =>
          index < viewport.pinned || (index >= column - margin && index < column + columns + margin)
      );
    const indexes = shown(0);
    this.screen.style.setProperty('--lq-left', `${-viewport.left}px`);
    // A header beyond each edge, so that Tab always has a next one to move to.
    this.head.draw(shown(1));
    fill(
      this.body,
      ...Array.from({ length: rows }, (_, index) => this.drawRow(row + index, indexes))
    );
    if (this.body.querySelector('.lq-mod-cursor'))
      node.setAttribute('aria-activedescendant', this.cursorId);
    else node.removeAttribute('aria-activedescendant');
    model.want(viewport.visible, viewport.pinned);
    this.options.onDraw();
  }

  private place(element: HTMLElement, column: number): HTMLElement {
    Object.assign(element.style, {
      left: `${this.gutter + this.viewport.leftOf(column)}px`,
      width: `${this.viewport.widthOf(column)}px`
    });
    element.classList.toggle('lq-mod-pinned', column < this.viewport.pinned);
    element.classList.toggle('lq-mod-lastPinned', column === this.viewport.pinned - 1);
    return element;
  }

  /**
   * Shifts a number that the grid's edge would clip into the visible part of its cell, rounded if
   * need be. A part of a number would read as another number.
   */
  private fitEdgeNumber(cell: HTMLElement, column: number, value: string): void {
    const [before, after] = this.viewport.overflowOf(column);
    if (before + after === 0) return;
    const room = this.viewport.widthOf(column) - CELL_PADDING - before - after;
    const fits = (text: string): boolean => this.widths.measure(text) <= room + CELL_PADDING / 2;
    if (room > 0) cell.style.paddingRight = `${after + CELL_PADDING / 2}px`;
    if (fits(cell.textContent)) return;
    cell.dataset.short =
      room > 0 ? fitNumber(value, text => this.widths.measure(text) <= room, '…') : '';
  }

  private drawRow(row: number, indexes: number[]): HTMLElement {
    const { model, trans } = this.options;
    const { area, cursor } = this.selection;
    const cells = indexes.map(column => {
      const value = model.cell(row, column);
      const isCursor = cursor?.row === row && cursor.column === column;
      const room = this.viewport.widthOf(column) - CELL_PADDING;
      const fits = (text: string): boolean => this.widths.measure(text) <= room;
      const isNumber = isNumeric(model.columns[column]);
      const isClipped = !!value && !fits(value);
      const text = isClipped && isNumber ? fitNumber(value, fits) : (value ?? '');
      const attributes = {
        role: 'gridcell',
        'aria-colindex': column + 1,
        'aria-selected': areaContains(area, { row, column }),
        id: isCursor ? this.cursorId : undefined
      };
      const cell = h(
        'div.lq-Cell',
        { ...attributes, title: isClipped ? value : undefined },
        ...(value === null ? [trans.__('null')] : visibleText(text))
      );
      cell.classList.toggle('lq-mod-number', isNumber);
      cell.classList.toggle('lq-mod-missing', value === null);
      cell.classList.toggle('lq-mod-loading', value === undefined);
      cell.classList.toggle('lq-mod-cursor', isCursor);
      if (isNumber && value) this.fitEdgeNumber(cell, column, value);
      return this.place(cell, column);
    });
    const number = h('div.lq-Grid-number', { 'aria-hidden': true }, formatCount(row + 1));
    const style = `top:${row * ROW_HEIGHT - this.viewport.top}px`;
    return h(
      `div.lq-Grid-row.${row % 2 ? 'lq-mod-odd' : ''}`,
      { role: 'row', 'aria-rowindex': row + 2, style },
      ...cells,
      number
    );
  }

  private onScroll(): void {
    const { scrollTop, scrollHeight, clientHeight } = this.node;
    const isAtEnd = scrollTop > 0 && scrollTop >= scrollHeight - clientHeight - 1;
    if (scrollTop !== this.scrolledTo)
      this.viewport.scrollTo(isAtEnd ? Infinity : scrollTop * this.viewport.scale);
    this.scrolledTo = scrollTop;
    this.schedule();
  }

  /** Move the scrollbars to where the viewport is. */
  private syncScroll(): void {
    this.node.scrollTo(this.viewport.left, this.viewport.top / this.viewport.scale);
    this.scrolledTo = this.node.scrollTop;
    this.schedule();
  }
}
