import { areaContains, Selection } from '../table/grid/selection';
import { ROW_HEIGHT, Viewport } from '../table/grid/viewport';
import { axisLabels } from '../table/text';

describe('Selection', () => {
  const LAST = { row: 99, column: 4 };
  function selected() {
    const selection = new Selection();
    selection.select({ row: 5, column: 2 });
    return selection;
  }

  test('extends from its anchor in any direction', () => {
    const selection = selected();
    selection.select({ row: 9, column: 4 }, true);
    selection.select({ row: 3, column: 1 }, true);
    expect(selection.area).toEqual({ row: 3, rows: 3, column: 1, columns: 2 });
    const places = [
      [3, 1],
      [5, 2],
      [6, 2],
      [5, 3],
      [2, 1],
      [3, 0]
    ];
    expect(places.filter(([row, column]) => areaContains(selection.area, { row, column }))).toEqual(
      places.slice(0, 2)
    );
    selection.select(undefined);
    expect(selection.area).toBeUndefined();
  });

  test.each([
    [{ key: 'ArrowDown' }, 6, 2],
    [{ key: 'ArrowLeft' }, 5, 1],
    [{ key: 'ArrowRight', metaKey: true }, 5, 4],
    [{ key: 'PageDown' }, 15, 2],
    [{ key: 'PageUp' }, 0, 2],
    [{ key: 'Home' }, 5, 0],
    [{ key: 'End', ctrlKey: true }, 99, 4]
  ])('%j moves to %i, %i', (event, row, column) => {
    const selection = selected();
    expect(selection.handleKey(event, LAST, 10)).toBe(true);
    expect(selection.area).toEqual({ row, column, rows: 1, columns: 1 });
  });

  test('Shift extends, Ctrl+A takes all, and other keys are left alone', () => {
    const selection = selected();
    selection.handleKey({ key: 'ArrowUp', shiftKey: true }, LAST, 10);
    expect(selection.handleKey({ key: 'a' }, LAST, 10)).toBe(false);
    expect(selection.area).toEqual({ row: 4, rows: 2, column: 2, columns: 1 });
    selection.handleKey({ key: 'a', ctrlKey: true }, LAST, 10);
    expect(selection.area).toEqual({ row: 0, rows: 100, column: 0, columns: 5 });
  });
});

describe('Viewport', () => {
  function viewportOf(rowCount) {
    const viewport = Object.assign(new Viewport(), {
      rowCount,
      width: 120,
      height: 10 * ROW_HEIGHT
    });
    viewport.setWidths([100, 50, 200, 80]);
    return viewport;
  }

  test('rows and columns that show in part are visible', () => {
    const viewport = viewportOf(100);
    expect(viewport.visible).toEqual({ row: 0, rows: 10, column: 0, columns: 2 });
    viewport.scrollTo(2.5 * ROW_HEIGHT);
    viewport.left = 100;
    expect(viewport.visible).toEqual({ row: 2, rows: 11, column: 1, columns: 2 });
    expect([viewport.columnAt(9999), viewport.rowAt(9999), viewport.rowAt(-9999)]).toEqual([
      3, 99, 0
    ]);
  });

  test.each([0, 3])('%i rows do not scroll', rowCount => {
    const viewport = viewportOf(rowCount);
    viewport.scrollTo(500);
    expect([viewport.top, viewport.scale, viewport.visible.rows]).toEqual([0, 1, rowCount]);
  });

  test('a cell is revealed by the least scrolling, and a wide column from its start', () => {
    const viewport = viewportOf(100);
    const after = (row, column) => {
      viewport.reveal(row, column);
      return [viewport.top / ROW_HEIGHT, viewport.left];
    };
    expect([after(9, 0), after(20, 1), after(15, 2), after(4, 0)]).toEqual([
      [0, 0],
      [11, 30],
      [11, 150],
      [4, 0]
    ]);
  });

  test('the end of a scaled scrollbar shows the last of 50 million rows', () => {
    const viewport = viewportOf(5e7);
    expect(viewport.scrollHeight).toBeLessThan(2 ** 24);
    viewport.scrollTo(Math.round((viewport.scrollHeight - viewport.height) * viewport.scale));
    expect(viewport.visible).toMatchObject({ row: 5e7 - 10, rows: 10 });
  });
});

test.each([
  ['57346.375', '85750.0', '57.3K 85.8K'],
  ['42781', '86345', '42781 86345'],
  ['0.0', '0.000012345', '0 1.23E-5'],
  ['47.60621', '47.61234', '47.606 47.612'],
  ['2020-01-02', '2021-03-04', '2020-01-02 2021-03-04']
])("a histogram's ends %s and %s are written alike", (low, high, labels) => {
  expect(axisLabels(low, high).join(' ')).toBe(labels);
});
