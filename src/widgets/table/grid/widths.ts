import type { Cell, ColumnInfo } from '../../../protocol/outputs';
import { hasDate, isOrdered, typeLabel } from '../text';

export const CELL_PADDING = 17;
const MIN_DRAGGED_WIDTH = 48;
const MAX_FITTED_WIDTH = 300;
/** Room beside a name for its sort arrow and its button. */
const BUTTONS_WIDTH = 42;
/** Values to measure for the columns whose first rows do not come with the result. */
const TYPICAL_VALUES: Partial<Record<ColumnInfo['type'], string>> = {
  float: '0.0000000000',
  timestamp: '0000-00-00T00:00:00Z',
  instant: '0000-00-00T00:00:00+00:00'
};

/** Columns' widths, by name. They never shrink by themselves, so that a filter moves no header. */
export class Widths {
  private readonly dragged = new Map<string, number>();
  private readonly fitted = new Map<string, number>();
  private readonly canvas = document.createElement('canvas').getContext('2d')!;
  private font = { size: 13, family: 'sans-serif' };

  useFontOf(node: HTMLElement): void {
    const { fontSize, fontFamily } = getComputedStyle(node);
    if (fontSize) this.font = { size: parseFloat(fontSize), family: fontFamily };
    this.canvas.font = `${this.font.size}px ${this.font.family}`;
  }

  /**
   * A text's width. Cells show all digits equally wide and a canvas does not, so each is measured
   * as 0.
   */
  measure(text: string): number {
    return this.canvas.measureText(text.slice(0, 200).replace(/\d/g, '0')).width;
  }

  /**
   * A column's width: the one that it was dragged to, or else enough for its header and `cells`.
   * @param room The grid's width, so that a whole header with its button fits in a narrow panel.
   */
  of(column: ColumnInfo, cells: readonly (Cell | undefined)[], room: number): number {
    const { name, type } = column;
    const small = (text: string): number =>
      (this.measure(text) * (this.font.size - 2)) / this.font.size;
    const needed = Math.max(
      // The factor allows for the name being bold.
      this.measure(name) * 1.14 + BUTTONS_WIDTH,
      small(`${typeLabel(column)}  >99% missing`),
      hasDate(column) ? small('0000-00-00  0000-00-00') : 0,
      isOrdered(column) ? small('00:00:00  00:00:00') : 0,
      ...cells.map(cell =>
        this.measure(cell === undefined ? (TYPICAL_VALUES[type] ?? '') : (cell ?? ''))
      )
    );
    const fitted = Math.max(this.fitted.get(name) ?? 0, Math.ceil(needed) + CELL_PADDING + 3);
    this.fitted.set(name, fitted);
    return this.dragged.get(name) ?? Math.min(fitted, MAX_FITTED_WIDTH, Math.max(room, 104));
  }

  set(name: string, width: number): void {
    this.dragged.set(name, Math.max(MIN_DRAGGED_WIDTH, width));
  }
}
