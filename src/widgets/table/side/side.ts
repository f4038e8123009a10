// `side/` is the panel beside the grid. It shows `column-panel.ts`, with `column-details.ts` for
// the chosen column, or `inspector.ts` for the cell under the cursor.
import { closeIcon } from '@jupyterlab/ui-components';
import { fill, h, iconButton, textButton } from '../../dom';
import type { TableContext } from '../context';
import type { Grid } from '../grid/grid';
import { ColumnPanel } from './column-panel';
import { Inspector } from './inspector';

type Pane = 'columns' | 'inspector';

/** Switches between the two panes, and owns the buttons that open them. */
export class SidePanel {
  readonly node: HTMLElement;
  readonly buttons: Record<Pane, HTMLElement>;
  private readonly title = h('span.lq-Side-title');
  private readonly body = h('div.lq-Side-body');
  private readonly columns: ColumnPanel;
  private readonly inspector: Inspector;
  private open?: Pane;
  private inspected?: string;

  constructor(
    private readonly context: TableContext,
    private readonly grid: Grid
  ) {
    const { trans } = context;
    this.columns = new ColumnPanel(context, name => grid.revealColumn(name));
    this.inspector = new Inspector(context);
    this.buttons = {
      columns: textButton(trans.__('Columns'), () => this.toggle('columns')),
      inspector: textButton(trans.__('Inspector'), () => this.toggle('inspector'))
    };
    const close = (): void => {
      this.show(undefined);
      grid.focus();
    };
    const onkeydown = (event: KeyboardEvent): void => {
      if (event.key !== 'Escape') return;
      event.stopPropagation();
      close();
    };
    const closer = iconButton(closeIcon, trans.__('Close the panel'), close);
    const top = h('div.lq-Header-line', {}, this.title, closer);
    this.node = h('div.lq-Side', { role: 'group', onkeydown }, top, this.body);
    this.show(undefined);
  }

  toggle(pane: Pane): void {
    this.show(this.open === pane ? undefined : pane);
    if (this.open === 'columns') this.columns.focus();
  }

  showColumn(name: string): void {
    this.show('columns');
    this.columns.choose(name);
    this.columns.focus();
  }

  show(pane: Pane | undefined): void {
    this.open = pane;
    this.node.hidden = !pane;
    for (const [name, button] of Object.entries(this.buttons))
      button.setAttribute('aria-pressed', String(name === pane));
    this.title.textContent = pane ? this.buttons[pane].textContent : '';
    this.node.setAttribute('aria-label', this.title.textContent!);
    fill(this.body, pane && this[pane].node);
    this.update();
  }

  /** Follow another result. */
  update(): void {
    this.columns.stop();
    this.inspector.stop();
    this.inspected = undefined;
    if (this.open === 'columns' && this.context.model.state !== 'connecting') this.columns.update();
    this.followCursor();
  }

  followCursor(): void {
    const { cursor } = this.grid.selection;
    const place = `${cursor?.row},${cursor?.column}`;
    if (this.open !== 'inspector' || place === this.inspected) return;
    this.inspected = place;
    void this.inspector.show(cursor);
  }
}
