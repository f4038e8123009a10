// `explorer/` is the side panel. `Explorer` keeps a `QueryPane` for each model that it shows, and
// the other files are the pane's parts. The workbench also uses the editor, steps and toolbar.
import { closeIcon } from '@jupyterlab/ui-components';
import { Widget } from '@lumino/widgets';
import { fill, h, iconButton } from '../dom';
import type { Environment } from '../host';
import type { QueryMemory } from '../model/memory';
import { rebase } from '../model/paths';
import { QueryModel } from '../model/query-model';
import { QueryPane } from './query-pane';
import { kernelStatus } from './status';
import type { ExplorerHost, Followed } from './tokens';

/** The side panel. It shows the query of the view that it follows, or else one of its own. */
export class Explorer extends Widget {
  private readonly own: QueryModel;
  private readonly panes = new Map<QueryModel, QueryPane>();
  private readonly subject = h('div.lq-Explorer-subject');
  private readonly status: HTMLElement;
  private pane?: QueryPane;

  constructor(
    host: ExplorerHost,
    private readonly environment: Environment,
    private readonly memory: QueryMemory,
    /** Called when the user leaves the view that is followed. */
    private readonly release: () => void
  ) {
    super();
    this.addClass('lq-Explorer');
    const { trans } = environment;
    this.own = new QueryModel(host);
    memory.record(this.own);
    memory.resume(this.own);
    this.status = kernelStatus(this.own, host, trans);
    this.node.append(h('div.lq-Explorer-title', {}, h('h2', {}, trans.__('LiQuer')), this.subject));
    this.follow(undefined);
  }

  /** Show another view's model, or with undefined, the panel's own. */
  follow(followed: Followed | undefined): void {
    const { trans } = this.environment;
    const pane = this.paneOf(followed?.model ?? this.own);
    fill(
      this.subject,
      followed ? h('span.lq-Ellipsis', { title: followed.label }, followed.label) : this.status,
      followed && iconButton(closeIcon, trans.__("Go back to the panel's own query"), this.release)
    );
    if (pane === this.pane) return;
    if (this.pane) pane.tabs.show(this.pane.tabs.shown);
    this.pane?.node.remove();
    this.node.append((this.pane = pane).node);
  }

  /** Run a query whose relative paths start at `folder`, as the panel's own. */
  open(query: string, folder: string): void {
    this.release();
    this.paneOf(this.own).tabs.show(0);
    void this.own.open(query, folder);
  }

  focus(): void {
    this.pane?.editor.focus();
  }

  private paneOf(model: QueryModel): QueryPane {
    const known = this.panes.get(model);
    if (known) return known;
    const { environment, memory } = this;
    const hasPreview = model === this.own;
    // A query that is picked while following a view opens in a new tab, so the view keeps its own.
    const open = (query: string, folder: string): void =>
      hasPreview
        ? this.open(query, folder)
        : model.host.openInMainArea?.(rebase(query, folder, model.folder, model.commands));
    const pane = new QueryPane(model, { environment, memory, hasPreview, open });
    this.panes.set(model, pane);
    model.enableStepReports();
    model.disposed.connect(() => {
      this.panes.delete(model);
      if (this.pane === pane) this.release();
      pane.dispose();
    });
    return pane;
  }
}
