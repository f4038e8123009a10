import { Widget } from '@lumino/widgets';
import { h } from '../dom';
import type { Environment } from '../host';
import { CommandList } from './command-list';
import { DataTree } from './data-tree';
import { QueryEditor } from './editor';
import { focusKeeper } from './focus';
import { History } from './history';
import { QueryModel } from '../model/query-model';
import { Preview } from './preview';
import { kernelStatus, runStatus } from './status';
import { StepsView } from './steps';
import { Tabs } from './tabs';
import type { ExplorerHost, ExplorerState, ExplorerStateStore } from './tokens';
import { toolbar } from './toolbar';

const [EXPLORE, DATA] = [0, 1];

/** The side panel's content. It only puts the views together. */
export class Explorer extends Widget {
  private readonly model: QueryModel;
  private readonly editor: QueryEditor;
  private readonly tabs: Tabs;

  constructor(
    host: ExplorerHost,
    environment: Environment,
    memory: ExplorerState,
    keeper: ExplorerStateStore
  ) {
    super();
    this.addClass('lq-Explorer');
    const { trans } = environment;
    const model = (this.model = new QueryModel(host));
    const history = new History(model, environment, memory, keeper, ({ query, folder }) =>
      this.open(query, folder)
    );
    const steps = new StepsView(model, trans);
    const preview = new Preview(model, environment, () => this.tabs.show(DATA));
    const data = new DataTree(model, trans, query => this.open(query, model.folder));
    const commands = new CommandList(model, environment, name => {
      this.tabs.show(EXPLORE);
      steps.add(name);
    });
    this.editor = new QueryEditor(model, trans);
    const explore = h('div', {}, steps.node, preview.node);
    this.tabs = new Tabs(
      [
        { label: trans.__('Explore'), node: explore },
        { label: trans.__('Data'), node: data.node, onShow: () => void data.refresh() },
        { label: trans.__('Commands'), node: commands.node, onShow: () => commands.load() },
        { label: trans.__('History'), node: history.node }
      ],
      trans.__('LiQuer')
    );
    // A query that is run from another tab should show its result.
    model.changed.connect(
      (_, change) =>
        change === 'result' && model.result && explore.hidden && this.tabs.show(EXPLORE)
    );
    this.node.addEventListener(
      'keydown',
      event => event.key === 'Escape' && model.progress && model.cancel()
    );
    model.changed.connect(focusKeeper(this.node));
    this.node.append(
      h('div.lq-Explorer-title', {}, h('h2', {}, trans.__('LiQuer')), kernelStatus(host, trans)),
      this.editor.node,
      toolbar(model, host, trans, () => history.addFavourite()),
      runStatus(model, host, trans),
      this.tabs.node
    );
  }

  /** Run a query whose relative paths start at `folder`. */
  open(query: string, folder: string): void {
    this.tabs.show(EXPLORE);
    void this.model.open(query, folder);
  }

  focusEditor(): void {
    this.editor.focus();
  }
}
