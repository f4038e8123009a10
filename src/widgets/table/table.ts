// `table/` is the interactive table. `TableWidget` puts together `grid/` (the cells), `header/`,
// `filters/` and `side/`, which share a `TableContext`. `model.ts` fetches rows from the kernel,
// and `summaries.ts` the headers' summaries. Sorting and filtering are never done here: a click
// changes the query, and the kernel sends a new result.
import { Widget } from '@lumino/widgets';
import type { TableOutput } from '../../protocol/outputs';
import { stepsBeforeFilename } from '../../query/editing/edit';
import type { StepChange } from '../../query/editing/table-steps';
import { formatCount, fill, h, keepingFocus, textButton } from '../dom';
import { openMenu, type MenuItem } from '../menu';
import type { QueryModel } from '../model/query-model';
import type { OutputOptions } from '../output-options';
import { copyText, notifyError } from '../transfer';
import { valueItems } from './cell-menu';
import type { TableContext } from './context';
import { FilterBar } from './filters/bar';
import { openColumnMenu } from './filters/column-menu';
import { Grid } from './grid/grid';
import { TableModel } from './model';
import { SidePanel } from './side/side';

/** A grid, whose clicks change the query through its model. */
export class TableWidget extends Widget {
  private readonly model: TableModel;
  private readonly grid: Grid;
  private readonly bar: FilterBar;
  private readonly side: SidePanel;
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
    const context: TableContext = { model, trans, change: change => this.change(change) };
    this.grid = new Grid({
      ...context,
      maxRows: options.fills ? undefined : settings.tableRows,
      onColumnMenu: (name, anchor) => openColumnMenu(anchor, context, name, this.columnItems(name)),
      onCellMenu: (place, at) => {
        const inspect = (): void => {
          this.grid.selection.select(place);
          this.side.show('inspector');
        };
        const items: MenuItem[] = [
          ...valueItems(context, place),
          [trans.__('Inspect the value'), inspect],
          [trans.__('Copy'), () => this.copy()]
        ];
        this.grid.focus();
        openMenu(items, at);
      },
      onCopy: () => this.copy(),
      onInspect: () => this.side.toggle('inspector'),
      onDraw: () => this.side.followCursor()
    });
    this.side = new SidePanel(context, this.grid);
    this.bar = new FilterBar(context, () => this.grid.focus(), ...Object.values(this.side.buttons));
    this.bar.update();
    this.node.addEventListener('keydown', event => this.onKey(event));
    // A notebook would take Shift+click to select cells, and keep the focus from the table.
    this.node.addEventListener('mousedown', event => event.shiftKey && event.stopPropagation());
    this.footer.append(h('div.lq-Footer-line', {}, this.size, options.queryLine), this.notes);
    query.changed.connect(this.followRun, this);
    const main = h('div.lq-Table-main', {}, this.grid.node, this.side.node);
    this.node.append(this.bar.node, main, this.footer);
    let drawnQuery = output.query;
    model.changed.connect((_, what) => {
      if (what === 'table') {
        if (model.output.query === drawnQuery) this.grid.reload();
        else this.grid.reset();
        drawnQuery = model.output.query;
        this.bar.update();
        this.side.update();
      } else this.grid.schedule();
      this.drawFooter();
    });
    this.drawFooter();
  }

  /** Show another result of the model, in the same grid. */
  setOutput(output: TableOutput): void {
    this.model.show(output);
  }

  override dispose(): void {
    this.side.show(undefined);
    this.model.dispose();
    this.grid.dispose();
    super.dispose();
  }

  private change(change: StepChange): void {
    const steps = stepsBeforeFilename(this.query.query);
    const changed = change(steps);
    if (changed.join('/') === steps.join('/')) return this.model.summaries.endPreview();
    this.model.summaries.stop();
    this.query.replaceHead(changed);
  }

  private followRun(_: unknown, what: string): void {
    // If a run ends with no new result, stop previewing the brush that started it.
    if (what === 'run' && !this.query.progress && this.model.state !== 'connecting')
      this.model.summaries.endPreview();
    this.model.summaries.isPaused = this.query.progress !== undefined;
    this.grid.schedule();
    this.drawFooter();
  }

  private onKey(event: KeyboardEvent): void {
    const { key, ctrlKey, metaKey, altKey, shiftKey } = event;
    const isCommand = ctrlKey || metaKey;
    if (isCommand && !altKey && !shiftKey && key.toLowerCase() === 'f') {
      event.preventDefault();
      event.stopPropagation();
      this.bar.focusSearch();
    }
    // A notebook takes bare keys for commands on its cells, such as `dd` to delete one.
    const leaves = key === 'Escape' || (key === 'Enter' && shiftKey);
    if (!isCommand && !altKey && !leaves) event.stopPropagation();
  }

  private copy(): void {
    const { area } = this.grid.selection;
    if (area) this.model.text(area).then(copyText).catch(notifyError);
  }

  private columnItems(name: string): MenuItem[] {
    const { trans } = this.options.environment;
    const { grid } = this;
    const pin = (): void => {
      grid.head.togglePin(name);
      grid.schedule();
    };
    return [
      [trans.__('Statistics and type'), () => this.side.showColumn(name)],
      [trans.__('Rename'), () => grid.head.rename(name)],
      [grid.head.isPinned(name) ? trans.__('Unpin') : trans.__('Pin to the left'), pin]
    ];
  }

  private drawFooter(): void {
    const { model } = this;
    const { trans } = this.options.environment;
    const { view, rowCount, columnCount, rows, columns } = model.output;
    this.toggleClass('lq-mod-running', this.query.progress !== undefined);
    const error = model.error || model.summaries.error;
    const state = [view, model.state, error].join();
    if (state === this.drawnFooter) return;
    this.drawnFooter = state;
    this.node.dataset.state = model.state;

    const sizeOf = (down: number, across: number): string =>
      `${trans._n('%2 row', '%2 rows', down, formatCount(down))} × ${trans._n('%2 column', '%2 columns', across, formatCount(across))}`;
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
      fill(this.notes, saved, error !== '' && h('div.lq-Error', { role: 'alert' }, error))
    );
  }
}
