import type { Area } from '../model';

export interface CellPosition {
  readonly row: number;
  readonly column: number;
}

/** The rectangle between an anchor and a cursor. */
export class Selection {
  cursor?: CellPosition;
  private anchor?: CellPosition;

  select(place: CellPosition | undefined, extend = false): void {
    this.anchor = extend && this.anchor ? this.anchor : place;
    this.cursor = place;
  }

  get area(): Area | undefined {
    const { anchor, cursor } = this;
    if (!anchor || !cursor) return undefined;
    const [row, column] = [
      Math.min(anchor.row, cursor.row),
      Math.min(anchor.column, cursor.column)
    ];
    return {
      row,
      column,
      rows: Math.abs(anchor.row - cursor.row) + 1,
      columns: Math.abs(anchor.column - cursor.column) + 1
    };
  }

  /** Act on a navigation key. Returns whether it was one. */
  handleKey(event: KeyboardEvent, last: CellPosition, pageRows: number): boolean {
    const toEdge = event.ctrlKey || event.metaKey;
    if (toEdge && event.key === 'a') {
      [this.anchor, this.cursor] = [last, { row: 0, column: 0 }];
      return true;
    }
    const step = toEdge ? Infinity : 1;
    const moves: Record<string, [rows: number, columns: number]> = {
      ArrowUp: [-step, 0],
      ArrowDown: [step, 0],
      ArrowLeft: [0, -step],
      ArrowRight: [0, step],
      PageUp: [-pageRows, 0],
      PageDown: [pageRows, 0],
      Home: [toEdge ? -Infinity : 0, -Infinity],
      End: [toEdge ? Infinity : 0, Infinity]
    };
    const move = moves[event.key];
    if (!move) return false;
    const { row, column } = this.cursor ?? { row: 0, column: 0 };
    const clamp = (value: number, most: number): number => Math.max(0, Math.min(most, value));
    this.select(
      { row: clamp(row + move[0], last.row), column: clamp(column + move[1], last.column) },
      event.shiftKey
    );
    return true;
  }
}

export function areaContains(area: Area | undefined, { row, column }: CellPosition): boolean {
  return (
    !!area &&
    row >= area.row &&
    row < area.row + area.rows &&
    column >= area.column &&
    column < area.column + area.columns
  );
}
