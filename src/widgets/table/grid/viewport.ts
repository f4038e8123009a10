import type { Area } from '../model';

export const ROW_HEIGHT = 24;
/** Browsers cannot lay out much more than this, so a longer table's scrollbar is scaled. */
const MAX_SCROLL_HEIGHT = 8_000_000;

/** The grid's geometry: where rows and columns lie, and which are on screen. */
export class Viewport {
  /** How far the rows are scrolled, in unscaled pixels. */
  top = 0;
  left = 0;
  /** The size of the area that shows cells. */
  width = 0;
  height = 0;
  rowCount = 0;
  /** How many first columns stay in place while the others scroll. */
  pinned = 0;
  /** Each column's left edge, and then the last one's right edge. */
  private edges = [0];

  setWidths(widths: readonly number[]): void {
    this.edges = [0];
    widths.forEach((width, index) => this.edges.push(this.edges[index] + width));
  }

  get contentWidth(): number {
    return this.edges[this.edges.length - 1];
  }

  get pinnedWidth(): number {
    return this.edges[this.pinned];
  }

  get scrollHeight(): number {
    return Math.min(MAX_SCROLL_HEIGHT, this.rowCount * ROW_HEIGHT);
  }

  get maxTop(): number {
    return Math.max(0, this.rowCount * ROW_HEIGHT - this.height);
  }

  /**
   * Pixels of rows for each pixel of scrolling. It is 1 unless the table exceeds MAX_SCROLL_HEIGHT.
   */
  get scale(): number {
    return this.maxTop > 0 ? this.maxTop / (this.scrollHeight - this.height) : 1;
  }

  leftOf(column: number): number {
    return this.edges[column];
  }

  widthOf(column: number): number {
    return this.edges[column + 1] - this.edges[column];
  }

  /** How much of a column lies beyond the left and the right edge. */
  overflowOf(column: number): [before: number, after: number] {
    if (column < this.pinned) return [0, 0];
    const [start, end] = [this.edges[column] - this.left, this.edges[column + 1] - this.left];
    return [Math.max(0, this.pinnedWidth - start), Math.max(0, end - this.width)];
  }

  rowAt(y: number): number {
    return Math.max(0, Math.min(this.rowCount - 1, Math.floor((this.top + y) / ROW_HEIGHT)));
  }

  columnAt(x: number): number {
    const isOverPinned = this.pinned > 0 && x < this.pinnedWidth;
    const after = this.edges.findIndex(edge => edge > (isOverPinned ? 0 : this.left) + x);
    return Math.max(0, (after < 0 ? this.edges.length - 1 : after) - 1);
  }

  get visible(): Area {
    const [row, column] = [this.rowAt(0), this.columnAt(this.pinnedWidth)];
    const rows = this.rowCount === 0 ? 0 : this.rowAt(this.height - 1) - row + 1;
    return { row, rows, column, columns: this.columnAt(this.width) - column + 1 };
  }

  scrollTo(top: number): void {
    this.top = Math.max(0, Math.min(this.maxTop, top));
  }

  reveal(row: number, column: number): void {
    this.scrollTo(
      Math.min(row * ROW_HEIGHT, Math.max(this.top, (row + 1) * ROW_HEIGHT - this.height))
    );
    this.revealColumn(column);
  }

  revealColumn(column: number): void {
    if (column < this.pinned) return;
    this.left = Math.min(
      this.edges[column] - this.pinnedWidth,
      Math.max(this.left, this.edges[column + 1] - this.width)
    );
  }
}
