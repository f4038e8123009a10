import type { TranslationBundle } from '@jupyterlab/translation';
import { UUID } from '@lumino/coreutils';
import { counted, fill, h, keepingFocus } from '../dom';
import { drag, GridInput, type InputOptions } from './grid-input';
import { headerCell } from './header';
import { isNumeric } from './model';
import { holds, Selection } from './selection';
import { ROW_HEIGHT, Viewport } from './viewport';

const HEADER_HEIGHT = { plain: 44, summarized: 90 };
const CHARACTER_WIDTH = 7.4;
const COLUMN_WIDTH = { least: 104, date: 156, most: 300, dragged: 48 };

interface GridOptions extends InputOptions {
  readonly trans: TranslationBundle;
  /** Without it, the grid fills its parent. */
  readonly maxRows?: number;
  sortOf(column: number): 'ascending' | 'descending' | undefined;
  onSort(column: number): void;
  onColumnMenu(column: number, anchor: HTMLElement): void;
}

/** Draws the cells that are on screen, as elements, so that they can be read, found and themed. */
export class Grid {
  readonly node: HTMLElement;
  readonly selection = new Selection();
  private readonly viewport = new Viewport();
  private readonly head = h('div.lq-Grid-head', { role: 'row', 'aria-rowindex': 1 });
  private readonly body = h('div.lq-Grid-body', { role: 'rowgroup' });
  private readonly screen = h('div.lq-Grid-screen', {}, this.head, this.body);
  private readonly sizer = h('div', {}, this.screen);
  private readonly observer = new ResizeObserver(() => this.schedule());
  private readonly widths = new Map<string, number>();
  private readonly cursorId = `lq-${UUID.uuid4()}`;
  private gutter = 0;
  private measuredWidth = 0;
  private scrolledTo = 0;
  private drawnHead = '';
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
    const { node, head, body, viewport, selection } = this;
    const calls = {
      gutter: () => this.gutter,
      schedule: () => this.schedule(),
      syncScroll: () => this.syncScroll()
    };
    new GridInput({ node, head, body, viewport, selection, ...calls }, options).listen();
    this.observer.observe(this.node);
    this.reset();
  }

  /** Start again at the top, for other rows or columns. */
  reset(): void {
    this.selection.select(undefined);
    this.viewport.top = 0;
    this.drawnHead = '';
    this.measure();
    this.draw();
    this.syncScroll();
  }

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
    this.gutter = Math.round(counted(model.output.rowCount).length * CHARACTER_WIDTH + 14);
    // In a narrow panel, a whole header with its button should still fit.
    const most = Math.min(COLUMN_WIDTH.most, (this.node.clientWidth || Infinity) - this.gutter);
    this.measuredWidth = this.node.clientWidth;
    const widths = model.columns.map(({ name, type }, index) => {
      const longest = Math.max(
        name.length + 5,
        ...model.output.rows.map(row => row[index]?.length ?? 0)
      );
      const least = type === 'date' ? COLUMN_WIDTH.date : COLUMN_WIDTH.least;
      return (
        this.widths.get(name) ??
        Math.round(Math.max(least, Math.min(most, longest * CHARACTER_WIDTH + 18)))
      );
    });
    this.viewport.setWidths(widths);
    this.viewport.rowCount = model.rowCount;
    const [width, height] = [
      this.gutter + this.viewport.contentWidth,
      this.headHeight + this.viewport.scrollHeight
    ];
    Object.assign(this.sizer.style, { width: `${width}px`, height: `${height}px` });
    this.node.style.setProperty('--lq-gutter', `${this.gutter}px`);
    this.head.style.height = `${this.headHeight}px`;
    this.node.setAttribute('aria-rowcount', String(model.rowCount + 1));
    this.node.setAttribute('aria-colcount', String(model.columns.length));
    if (maxRows)
      this.node.style.maxHeight = `${this.headHeight + maxRows * ROW_HEIGHT + (model.rowCount > maxRows ? 2 : 20)}px`;
  }

  private draw(): void {
    this.frame = 0;
    const { viewport, node } = this;
    // A notebook detaches outputs that are out of sight; they keep their last picture.
    if (node.clientWidth === 0) return;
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
    const { row, rows, column, columns } = viewport.visible;
    const indexes = Array.from({ length: columns }, (_, index) => column + index);
    this.screen.style.setProperty('--lq-left', `${-viewport.left}px`);
    // A header beyond each edge, so that Tab always has a next one to move to.
    this.drawHead(
      [column - 1, ...indexes, column + columns].filter(
        index => index in this.options.model.columns
      )
    );
    fill(
      this.body,
      ...Array.from({ length: rows }, (_, index) => this.drawRow(row + index, indexes))
    );
    if (this.body.querySelector('.lq-mod-cursor'))
      node.setAttribute('aria-activedescendant', this.cursorId);
    else node.removeAttribute('aria-activedescendant');
    this.options.model.want(viewport.visible);
  }

  private place(element: HTMLElement, column: number): HTMLElement {
    Object.assign(element.style, {
      left: `${this.gutter + this.viewport.leftOf(column)}px`,
      width: `${this.viewport.widthOf(column)}px`
    });
    return element;
  }

  private drawHead(indexes: number[]): void {
    const { model, trans, ...on } = this.options;
    const state = indexes
      .map(index => [index, this.viewport.leftOf(index + 1), !!model.summary(index)])
      .join();
    if (state === this.drawnHead) return;
    this.drawnHead = state;
    const cells = indexes.map(index => {
      const facts = {
        column: model.columns[index],
        index,
        sorted: on.sortOf(index),
        summary: model.summary(index),
        rowCount: model.rowCount,
        trans
      };
      const cell = headerCell({
        ...facts,
        onSort: () => on.onSort(index),
        onMenu: anchor => on.onColumnMenu(index, anchor),
        onResize: event => this.resize(index, event)
      });
      cell.addEventListener('focusin', ({ target }) => {
        if (!(target as Element).matches(':focus-visible')) return;
        this.viewport.revealColumn(index);
        this.syncScroll();
      });
      return this.place(cell, index);
    });
    keepingFocus(this.head, () =>
      fill(this.head, ...cells, h('div.lq-Grid-number', { 'aria-hidden': true }))
    );
  }

  private drawRow(row: number, indexes: number[]): HTMLElement {
    const { model, trans } = this.options;
    const { area, cursor } = this.selection;
    const cells = indexes.map(column => {
      const value = model.cell(row, column);
      const isCursor = cursor?.row === row && cursor.column === column;
      const isClipped = (value?.length ?? 0) * CHARACTER_WIDTH > this.viewport.widthOf(column) - 16;
      const attributes = {
        role: 'gridcell',
        'aria-colindex': column + 1,
        'aria-selected': holds(area, { row, column }),
        id: isCursor ? this.cursorId : undefined
      };
      const cell = h(
        'div.lq-Cell',
        { ...attributes, title: isClipped ? value! : undefined },
        value === null ? trans.__('null') : (value ?? '').replace(/\r\n?|\n/g, '↵')
      );
      cell.classList.toggle('lq-mod-number', isNumeric(model.columns[column]));
      cell.classList.toggle('lq-mod-missing', value === null);
      cell.classList.toggle('lq-mod-loading', value === undefined);
      cell.classList.toggle('lq-mod-cursor', isCursor);
      return this.place(cell, column);
    });
    const number = h('div.lq-Grid-number', { 'aria-hidden': true }, counted(row + 1));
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

  private syncScroll(): void {
    this.node.scrollTo(this.viewport.left, this.viewport.top / this.viewport.scale);
    this.scrolledTo = this.node.scrollTop;
    this.schedule();
  }

  private resize(column: number, start: PointerEvent): void {
    const width = this.viewport.widthOf(column);
    start.preventDefault();
    drag(this.head, start, move => {
      this.widths.set(
        this.options.model.columns[column].name,
        Math.max(COLUMN_WIDTH.dragged, width + move.clientX - start.clientX)
      );
      this.measure();
      this.schedule();
    });
  }
}
