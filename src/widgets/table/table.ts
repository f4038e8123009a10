import { Widget } from '@lumino/widgets';
import type { TableOutput } from '../../protocol/outputs';
import { lastSort } from '../../query/editing/edit';
import { actionText } from '../../query/tree';
import { counted, fill, h, keepingFocus, textButton } from '../dom';
import { openMenu, type MenuItem } from '../menu';
import type { QueryModel } from '../model/query-model';
import type { OutputOptions } from '../output-options';
import { copyText, notifyOf } from '../transfer';
import { openColumnMenu } from './column-menu';
import { Grid } from './grid';
import { TableModel } from './model';
import type { CellPosition } from './selection';

/** A grid, whose clicks change the query through its model. */
export class TableWidget extends Widget {
  private readonly model: TableModel;
  private readonly grid: Grid;
  private readonly footer = h('div.lq-Footer');
  private readonly size = h('span.lq-Size');
  private readonly notes = h('div');
  private drawnFooter = '';

  constructor(
    output: TableOutput,
    private readonly query: QueryModel,
    private readonly options: OutputOptions
  ) {
    super();
    this.addClass('lq-Table');
    const { trans, settings } = options.environment;
    const model = (this.model = new TableModel(output, options.host, settings.columnSummaries));
    this.grid = new Grid({
      model,
      trans,
      maxRows: options.fills ? undefined : settings.tableRows,
      sortOf: column => this.sortOf(column),
      onSort: column =>
        this.add(
          actionText(
            'sort',
            model.columns[column].name,
            ...(this.sortOf(column) === 'ascending' ? ['desc'] : [])
          )
        ),
      onColumnMenu: (column, anchor) =>
        openColumnMenu(anchor, model, column, trans, action => this.add(action)),
      onCellMenu: (place, at) => openMenu(this.cellItems(place), at),
      onCopy: () => this.copy()
    });
    this.footer.append(h('div.lq-Footer-line', {}, this.size, options.queryLine), this.notes);
    query.changed.connect(this.drawFooter, this);
    this.node.append(this.grid.node, this.footer);
    model.changed.connect((_, what) => {
      if (what === 'table') this.grid.reset();
      else this.grid.schedule();
      this.drawFooter();
    });
    this.drawFooter();
  }

  /** Show another result of the model, in the same grid. */
  setOutput(output: TableOutput): void {
    this.model.show(output);
  }

  override dispose(): void {
    this.model.dispose();
    this.grid.dispose();
    super.dispose();
  }

  private sortOf(column: number): 'ascending' | 'descending' | undefined {
    const sort = lastSort(this.model.output.query);
    if (sort?.column !== this.model.columns[column].name) return undefined;
    return sort.descending ? 'descending' : 'ascending';
  }

  private add(action: string): void {
    this.query.addAction(action);
  }

  private copy(): void {
    const { area } = this.grid.selection;
    if (area) this.model.text(area).then(copyText).catch(notifyOf);
  }

  private cellItems({ row, column }: CellPosition): MenuItem[] {
    const { trans } = this.options.environment;
    const { name } = this.model.columns[column];
    const value = this.model.cell(row, column);
    const copy: MenuItem = [trans.__('Copy'), () => this.copy()];
    // A value that was cut short would match nothing.
    if (value === undefined || (value !== null && value.length > 200 && value.endsWith('…')))
      return [copy];
    const shown =
      value === null
        ? trans.__('missing')
        : `"${value.length > 30 ? `${value.slice(0, 30)}…` : value}"`;
    const [keep, drop] =
      value === null
        ? [actionText('missing', name), actionText('not_missing', name)]
        : [actionText('eq', name, value), actionText('ne', name, value)];
    return [
      [trans.__('Keep only %1', shown), () => this.add(keep)],
      [trans.__('Leave out %1', shown), () => this.add(drop)],
      copy
    ];
  }

  private drawFooter(): void {
    const { model } = this;
    const { trans } = this.options.environment;
    const { view, rowCount, columnCount, rows, columns } = model.output;
    this.toggleClass('lq-mod-running', this.query.progress !== undefined);
    const state = [view, model.state, model.error].join();
    if (state === this.drawnFooter) return;
    this.drawnFooter = state;
    this.node.dataset.state = model.state;

    const sizeOf = (down: number, across: number): string =>
      `${trans._n('%2 row', '%2 rows', down, counted(down))} × ${trans._n('%2 column', '%2 columns', across, counted(across))}`;
    const [size, kept] = [sizeOf(rowCount, columnCount), sizeOf(rows.length, columns.length)];
    const saved =
      model.state === 'saved' &&
      h(
        'div.lq-Footer-line.lq-Saved',
        {},
        h(
          'span',
          {},
          this.options.fills
            ? trans.__('The kernel no longer holds this result. Showing %1.', kept)
            : trans.__('Showing %1, as saved with the notebook.', kept)
        ),
        textButton(trans.__('Run the query'), () => this.query.refresh())
      );
    this.size.textContent = size;
    keepingFocus(this.notes, () =>
      fill(
        this.notes,
        saved,
        model.error !== '' && h('div.lq-Error', { role: 'alert' }, model.error)
      )
    );
  }
}
