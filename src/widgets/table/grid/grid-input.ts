import type { TableModel } from '../model';
import { drag } from './drag';
import { areaContains, type CellPosition, type Selection } from './selection';
import { ROW_HEIGHT, type Viewport } from './viewport';

export interface InputOptions {
  readonly model: TableModel;
  onCellMenu(place: CellPosition, at: { x: number; y: number }): void;
  onCopy(): void;
  onInspect(): void;
}

/** The parts of a grid that input reads and moves. */
interface GridParts {
  readonly node: HTMLElement;
  readonly head: HTMLElement;
  readonly body: HTMLElement;
  readonly viewport: Viewport;
  readonly selection: Selection;
  /** The width of the row numbers. */
  gutter(): number;
  schedule(): void;
  syncScroll(): void;
}

const opensMenu = ({ key, shiftKey, ctrlKey, metaKey, altKey }: KeyboardEvent): boolean =>
  shiftKey ? key === 'F10' : /^(Enter|ContextMenu)$/.test(key) && !ctrlKey && !metaKey && !altKey;

/** Turns the wheel, keys and pointer into a grid's scrolling, selection and menus. */
export class GridInput {
  constructor(
    private readonly grid: GridParts,
    private readonly options: InputOptions
  ) {}

  listen(): void {
    const { node, body } = this.grid;
    node.addEventListener('wheel', event => this.onWheel(event), { passive: false });
    node.addEventListener('keydown', event => this.onKey(event));
    body.addEventListener('pointerdown', event => this.onPointer(event));
    body.addEventListener('contextmenu', event => this.onMenu(event));
    body.addEventListener('dblclick', event => this.onMenu(event));
  }

  /**
   * Scrolls a very long table by hand. Its scrollbar is scaled, so the browser's step would skip
   * rows.
   */
  private onWheel(event: WheelEvent): void {
    const { viewport } = this.grid;
    const before = viewport.top;
    if (
      viewport.scale <= 1 ||
      event.ctrlKey ||
      event.shiftKey ||
      Math.abs(event.deltaX) > Math.abs(event.deltaY)
    )
      return;
    viewport.scrollTo(
      before + event.deltaY * (event.deltaMode === WheelEvent.DOM_DELTA_PIXEL ? 1 : ROW_HEIGHT)
    );
    if (viewport.top === before) return;
    event.preventDefault();
    this.grid.syncScroll();
  }

  private onKey(event: KeyboardEvent): void {
    const { model } = this.options;
    if (event.target !== this.grid.node || model.rowCount === 0) return;
    const { cursor } = this.grid.selection;
    if ((event.ctrlKey || event.metaKey) && event.key === 'c') {
      this.options.onCopy();
    } else if (cursor && event.key === ' ') {
      this.options.onInspect();
    } else if (cursor && opensMenu(event)) {
      const { left: x, bottom: y } = (
        this.grid.body.querySelector('.lq-mod-cursor') ?? this.grid.head
      ).getBoundingClientRect();
      this.options.onCellMenu(cursor, { x, y });
    } else if (
      this.grid.selection.handleKey(
        event,
        { row: model.rowCount - 1, column: model.columns.length - 1 },
        this.grid.viewport.visible.rows - 1
      )
    ) {
      this.grid.viewport.reveal(
        this.grid.selection.cursor!.row,
        this.grid.selection.cursor!.column
      );
      this.grid.syncScroll();
    } else {
      return;
    }
    // Otherwise the notebook would take these keys for its own commands.
    event.preventDefault();
    event.stopPropagation();
  }

  private cellAt({ clientX, clientY }: MouseEvent): CellPosition {
    const { left, top } = this.grid.body.getBoundingClientRect();
    return {
      row: this.grid.viewport.rowAt(clientY - top),
      column: this.grid.viewport.columnAt(clientX - left - this.grid.gutter())
    };
  }

  private onPointer(event: PointerEvent): void {
    if (event.button !== 0 || this.grid.viewport.rowCount === 0) return;
    this.grid.selection.select(this.cellAt(event), event.shiftKey);
    this.grid.schedule();
    if (event.pointerType === 'touch') return;
    drag(this.grid.body, event, move => {
      const place = this.cellAt(move);
      this.grid.selection.select(place, true);
      this.grid.viewport.reveal(place.row, place.column);
      this.grid.syncScroll();
    });
  }

  private onMenu(event: MouseEvent): void {
    if (event.shiftKey || this.grid.viewport.rowCount === 0) return;
    event.preventDefault();
    event.stopPropagation();
    const place = this.cellAt(event);
    if (!areaContains(this.grid.selection.area, place)) this.grid.selection.select(place);
    this.grid.schedule();
    this.options.onCellMenu(place, { x: event.clientX, y: event.clientY });
  }
}
