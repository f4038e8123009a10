import { Widget } from '@lumino/widgets';
import { h } from '../dom';
import type { Environment } from '../host';
import type { QueryMemory } from '../model/memory';
import type { QueryModel } from '../model/query-model';
import { bindUndoKeys } from '../result/undo-keys';
import { CommandList } from './command-list';
import { DataTree } from './data-tree';
import { QueryEditor } from './editor';
import { keepFocusIn } from './focus';
import { historyList } from './history';
import { details, preview } from './preview';
import { runStatus } from './status';
import { StepsView } from './steps';
import { Tabs } from './tabs';
import { toolbar } from './toolbar';

/** Indexes of tabs. */
const [EXPLORE, DATA] = [0, 1];

interface PaneOptions {
  readonly environment: Environment;
  readonly memory: QueryMemory;
  /** Whether no other view shows the model's result. */
  readonly hasPreview: boolean;
  /** Called with a query that is picked from the data or the history. */
  open(query: string, folder: string): void;
}

/** What the side panel shows of one model. It only puts the views together. */
export class QueryPane extends Widget {
  readonly tabs: Tabs;
  readonly editor: QueryEditor;
  private readonly lifetime = new AbortController();
  private readonly visibility: IntersectionObserver;

  constructor(model: QueryModel, { environment, memory, hasPreview, open }: PaneOptions) {
    super();
    this.addClass('lq-QueryPane');
    const { trans } = environment;
    const steps = new StepsView(model, trans);
    const data = new DataTree(model, trans, query => open(query, model.folder));
    const commands = new CommandList(model, environment, name => {
      this.tabs.show(EXPLORE);
      steps.add(name);
    });
    this.editor = new QueryEditor(model, trans);
    const below = hasPreview
      ? preview(model, environment, () => this.tabs.show(DATA))
      : details(model, trans);
    const explore = h('div', {}, steps.node, below);
    this.tabs = new Tabs(
      [
        { label: trans.__('Explore'), node: explore },
        { label: trans.__('Data'), node: data.node, onShow: () => void data.refresh() },
        { label: trans.__('Commands'), node: commands.node, onShow: () => commands.load() },
        { label: trans.__('History'), ...historyList(memory, trans, open, this) }
      ],
      trans.__('LiQuer')
    );
    // A query that is run from another tab should show its result.
    if (hasPreview)
      model.changed.connect(
        (_, change) =>
          change === 'result' && model.result && explore.hidden && this.tabs.show(EXPLORE)
      );
    this.node.addEventListener(
      'keydown',
      event => event.key === 'Escape' && model.progress && model.cancel()
    );
    this.visibility = new IntersectionObserver(all =>
      model.inPanel.emit(all.at(-1)!.isIntersecting)
    );
    this.visibility.observe(this.node);
    bindUndoKeys(this.node, model);
    keepFocusIn(this.node, model, this.lifetime.signal);
    this.node.append(
      this.editor.node,
      toolbar(model, memory, environment),
      runStatus(model, trans),
      this.tabs.node
    );
  }

  override dispose(): void {
    this.lifetime.abort();
    this.visibility.disconnect();
    this.editor.dispose();
    this.node.remove();
    super.dispose();
  }
}
