// `header/` is the grid's top row. `HeaderRow` keeps a `Header` for each column on screen, and each
// of those has a `SummaryView`.
import type { ColumnInfo } from '../../../protocol/outputs';
import { moving } from '../../../query/editing/table-steps';
import { h } from '../../dom';
import type { TableContext } from '../context';
import { drag } from '../grid/drag';
import type { Viewport } from '../grid/viewport';
import { Header } from './header';
import { typeLabel } from '../text';

/** How far the pointer moves before a click on a name becomes a drag. */
const DRAG_THRESHOLD = 6;
const SCROLL_STEP = 24;

/** The parts of a grid that its headers read and move. */
interface GridParts {
  readonly viewport: Viewport;
  /** The width of the row numbers. */
  gutter(): number;
  place(element: HTMLElement, column: number): HTMLElement;
  setWidth(name: string, width: number): void;
  syncScroll(): void;
  onColumnMenu(name: string, anchor: HTMLElement): void;
}

/** The row of headers, with the order and pinning of columns. */
export class HeaderRow {
  private readonly corner = h('div.lq-Grid-number', { 'aria-hidden': true });
  readonly node = h('div.lq-Grid-head', { role: 'row', 'aria-rowindex': 1 }, this.corner);
  private headers = new Map<string, Header>();
  private readonly pins = new Set<string>();
  /** The name that the header with the focus is about to get. */
  private renamedTo?: string;

  constructor(
    private readonly context: TableContext,
    private readonly grid: GridParts
  ) {}

  /** How many columns are pinned. Only an unbroken run of first columns counts. */
  get pinned(): number {
    const { columns } = this.context.model;
    const free = columns.findIndex(({ name }) => !this.pins.has(name));
    return free < 0 ? columns.length : free;
  }

  isPinned(name: string): boolean {
    return this.context.model.indexOf(name) < this.pinned;
  }

  /** Pinning moves a column to the end of those that are pinned, and unpinning just past them. */
  togglePin(name: string): void {
    const [{ pinned }, wasPinned] = [this, this.isPinned(name)];
    if (wasPinned) this.pins.delete(name);
    else this.pins.add(name);
    this.move(name, wasPinned ? pinned - 1 : pinned);
  }

  move(name: string, to: number): void {
    const { model } = this.context;
    const [names, from] = [model.columns.map(column => column.name), model.indexOf(name)];
    if (from >= 0 && to !== from && to in names) this.context.change(moving(names, from, to));
  }

  rename(name: string): void {
    this.headers.get(name)?.rename();
  }

  draw(indexes: number[]): void {
    const { columns } = this.context.model;
    const old = this.headers;
    const active = document.activeElement as HTMLElement;
    const hadFocus = this.node.contains(active);
    this.headers = new Map();
    for (const index of indexes) {
      const column = columns[index];
      const kept = old.get(column.name);
      const header =
        kept && typeLabel(kept.column) === typeLabel(column) ? kept : this.create(column);
      this.headers.set(column.name, header);
      header.update(index);
      this.grid.place(header.node, index);
    }
    for (const [name, header] of old) if (this.headers.get(name) !== header) header.node.remove();
    // Those that are in order stay put, since moving an element ends a click or a drag on it.
    [...this.headers.values()].forEach(({ node }, at) => {
      if (this.node.children[at] !== node) this.node.insertBefore(node, this.node.children[at]);
    });
    if (!hadFocus || document.activeElement === active) return;
    const successor =
      this.headers.get(this.renamedTo ?? '')?.name ?? this.node.closest('[role=grid]');
    ((active.isConnected ? active : successor) as HTMLElement).focus({ preventScroll: true });
    this.renamedTo = undefined;
  }

  private create(column: ColumnInfo): Header {
    const { grid } = this;
    const { name } = column;
    const index = (): number => this.context.model.indexOf(name);
    const width = (): number => grid.viewport.widthOf(index());
    const header = new Header(column, this.context, {
      onMenu: anchor => grid.onColumnMenu(name, anchor),
      onMove: by => this.move(name, index() + by),
      onWiden: by => grid.setWidth(name, width() + by),
      onRename: given => {
        this.renamedTo = given;
        if (this.pins.has(name)) this.pins.add(given);
      },
      onDrag: event => this.awaitDrag(name, event),
      onResize: start => {
        const before = width();
        start.preventDefault();
        drag(this.node, start, move => grid.setWidth(name, before + move.clientX - start.clientX));
      }
    });
    header.node.addEventListener('focusin', ({ target }) => {
      if (!(target as Element).matches(':focus-visible')) return;
      grid.viewport.revealColumn(index());
      grid.syncScroll();
    });
    return header;
  }

  /**
   * Start dragging a column once the pointer has moved far enough. Until then it may be a click.
   */
  private awaitDrag(name: string, start: PointerEvent): void {
    if (start.button !== 0 || start.pointerType === 'touch') return;
    const waiting = new AbortController();
    const onMove = (move: PointerEvent): void => {
      if (Math.abs(move.clientX - start.clientX) < DRAG_THRESHOLD) return;
      waiting.abort();
      if (move.buttons === 1) this.dragColumn(name, move);
    };
    window.addEventListener('pointermove', onMove, { signal: waiting.signal });
    window.addEventListener('pointerup', () => waiting.abort(), { signal: waiting.signal });
  }

  private dragColumn(name: string, start: PointerEvent): void {
    const { viewport, gutter, place, syncScroll } = this.grid;
    const from = this.context.model.indexOf(name);
    const target = h('div.lq-Grid-drop');
    const dragged = this.headers.get(name)?.node;
    let to = from;
    const onMove = ({ clientX }: PointerEvent): void => {
      const x = clientX - this.node.getBoundingClientRect().left - gutter();
      if (x < 0 || x > viewport.width - SCROLL_STEP) {
        const left = viewport.left + Math.sign(x) * SCROLL_STEP;
        viewport.left = Math.max(0, Math.min(viewport.contentWidth - viewport.width, left));
        syncScroll();
      }
      to = viewport.columnAt(x);
      place(target, to).dataset.side = to > from ? 'after' : 'before';
    };
    dragged?.classList.add('lq-mod-dragged');
    this.node.append(target);
    onMove(start);
    drag(this.node, start, onMove, isCancelled => {
      target.remove();
      dragged?.classList.remove('lq-mod-dragged');
      if (isCancelled || to === from) return;
      if (to < this.pinned) this.pins.add(name);
      else this.pins.delete(name);
      this.move(name, to);
    });
  }
}
