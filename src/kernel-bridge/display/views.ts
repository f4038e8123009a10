import { randomUUID } from 'node:crypto';
import { LRUCache } from 'lru-cache';
import type { DataFrame } from '../../dataframe/dataframe';
import { binary, call, choose, integer, literal } from '../../plan/expression';
import { hasQuickPages, isOnCluster } from '../../plan/properties';
import { collect } from '../../runtime/files/writing';
import { Runs } from '../../runtime/runs';
import { withScope } from '../../runtime/scope';
import type { Methods, Range } from '../../protocol/comm';
import type { Cell, ColumnInfo } from '../../protocol/outputs';
import { LiquerError } from '../../base/errors';
import type { Column } from '../../plan/column';
import { shownText } from '../../plan/shown';
import { asShown } from '../../dataframe/verbs/convert';

const MAX_VIEWS = 200;
const MAX_COPIES = 4;
/** Past this, a page is computed from the plan instead of from a copy of the result. */
const MAX_COPIED_CELLS = 2e8;
const MAX_PAGE_CELLS = 100_000;
const MAX_CLIPBOARD_CELLS = 1e6;
const CELL_LENGTH = 500;
const INSPECTED_LENGTH = 1e6;

/** A column as a table shows it, where the count of a duration is no number. */
export const shownColumn = ({ name, type, zone, perSecond }: Column): ColumnInfo => ({
  name,
  type: perSecond ? 'duration' : type,
  ...(zone && { zone })
});

/** A rectangle of a table as text, with values cut at `length`. */
export async function cellsOf(
  frame: DataFrame,
  { row, rows, column, columns }: Omit<Range, 'view'>,
  length = CELL_LENGTH
): Promise<Cell[][]> {
  const fields = frame.fields.slice(column, column + columns).map(field => {
    const text = shownText(field.value, field.column);
    const isLong = binary(call('length', text), '>', integer(length));
    return {
      column: field.column,
      value: choose(isLong, binary(call('left', text, integer(length)), '||', literal('…')), text)
    };
  });
  return (await frame.slice(row, rows).project(fields).run()) as Cell[][];
}

/** The results that tables on screen scroll through. A view stays the same when its files change. */
export class Views {
  private readonly frames = new LRUCache<string, DataFrame>({ max: MAX_VIEWS });
  private readonly ids = new WeakMap<DataFrame, string>();
  private readonly copies = new LRUCache<string, DataFrame>({ max: MAX_COPIES });
  private readonly runs = new Runs();

  add(frame: DataFrame): string {
    const id = this.ids.get(frame) ?? randomUUID();
    this.ids.set(frame, id);
    this.frames.set(id, frame);
    return id;
  }

  find(id: string): DataFrame | undefined {
    return this.frames.get(id);
  }

  async page(range: Range): Promise<Cell[][]> {
    if (range.rows * range.columns > MAX_PAGE_CELLS)
      throw new LiquerError(`A page has at most ${MAX_PAGE_CELLS} cells`);
    return cellsOf(await this.frameForPaging(range), range);
  }

  async value(place: Methods['value'][0]): Promise<Methods['value'][1]> {
    const range = { ...place, rows: 1, columns: 1 };
    const text =
      (await cellsOf(await this.frameForPaging(range), range, INSPECTED_LENGTH))[0]?.[0] ?? null;
    return { text, isCut: text !== null && text.length > INSPECTED_LENGTH && text.endsWith('…') };
  }

  async copy(range: Range, withHeader: boolean): Promise<string> {
    if (range.rows * range.columns > MAX_CLIPBOARD_CELLS)
      throw new LiquerError(
        'At most a million cells can be copied. Download the table instead.'
      ).withFinding({ code: 'copy-too-large' });
    const rows = (await this.frameForPaging(range)).slice(range.row, range.rows);
    const chosen = asShown(
      rows.project(rows.fields.slice(range.column, range.column + range.columns))
    );
    const tsv = (await collect(chosen.write('tsv'))).toString();
    const header = (await collect(chosen.slice(0, 0).write('tsv'))).toString();
    return tsv.slice(withHeader ? 0 : header.length, -1);
  }

  require(id: string): DataFrame {
    const frame = this.find(id);
    if (!frame)
      throw new LiquerError(
        'The kernel no longer holds this table. Run the query again.'
      ).withFinding({ code: 'view-expired' });
    return frame;
  }

  /**
   * The frame to read a page from. Past the first page this is a materialized copy, from which any
   * page is as quick as the first. The first page does not wait for that copy.
   */
  private async frameForPaging({ view, row }: Range): Promise<DataFrame> {
    const frame = this.require(view);
    const copy = this.copies.get(view);
    if (copy) return copy;
    if (
      hasQuickPages(frame.plan) ||
      isOnCluster(frame.plan) ||
      row === 0 ||
      (await frame.count()) * frame.columns.length > MAX_COPIED_CELLS
    )
      return frame;
    // Not cancelled with the page that began it: the next page needs the same copy.
    const make = async (): Promise<DataFrame> => {
      const made = await frame.materialize();
      this.copies.set(view, made);
      return made;
    };
    return withScope({ signal: undefined }, () => this.runs.share(view, make));
  }
}
