import { Signal } from '@lumino/signaling';
import { Widget } from '@lumino/widgets';
import { messageOf } from '../../base/errors';
import type { TableName } from '../../protocol/comm';
import { mapArguments } from '../../query/editing/edit';
import { shownText } from '../../query/editing/spelling';
import { actionText } from '../../query/tree';
import { fill, h, textButton } from '../dom';
import { Tabs } from '../explorer/tabs';
import type { Environment, Host } from '../host';
import { LatestRequest } from '../kernel-client';
import { FileWatch } from '../model/file-watch';
import type { QueryMemory } from '../model/memory';
import { QueryModel } from '../model/query-model';
import { Workbench } from './workbench';

/** What a page shows, as it survives a reload. A file that is one table has the name ''. */
export interface PageState {
  shown: string;
  tables: { name: string; query: string; follows?: boolean }[];
}

/** A tab of the main area: one workbench for a query, or one for each table of a file. */
export class WorkbenchPage extends Widget {
  /** Emitted when `state` or `model` changes. */
  readonly changed = new Signal<this, void>(this);
  private readonly workbenches = new Map<string, Workbench>();
  private readonly listings = new LatestRequest();
  private path = '';

  constructor(
    private readonly host: Host,
    private readonly environment: Environment,
    private readonly memory: QueryMemory,
    readonly state: PageState = { shown: '', tables: [] }
  ) {
    super();
    this.addClass('lq-WorkbenchPage');
    this.node.tabIndex = -1;
  }

  /** The model of the table in front. */
  get model(): QueryModel | undefined {
    return this.workbenches.get(this.state.shown)?.model;
  }

  showQuery(query: string, { runs }: { runs: boolean }): void {
    this.showTable('', this.node, query, runs);
  }

  /** Ask the kernel which tables a file holds, and show a tab for each if there are several. */
  async showFile(path: string): Promise<void> {
    const { trans } = this.environment;
    const signal = this.listings.next();
    this.path = path;
    const wait = this.host.client ? trans.__('Loading…') : trans.__('Starting the kernel…');
    fill(this.node, h('p.lq-Empty.lq-mod-late', { role: 'status' }, wait));
    try {
      const client = await this.host.connect();
      // If the listing fails, go on to read the file, which gives the better error.
      const tables = await client.request('tables', { path }, { signal }).catch(() => []);
      if (signal.aborted) return;
      if (tables.length > 1) this.showTables(tables);
      else this.showTable('', this.node, actionText('from', this.path), true);
    } catch (error) {
      const again = textButton(trans.__('Try again'), () => this.showFile(this.path));
      const alert = h('p', { role: 'alert' }, messageOf(error));
      fill(this.node, h('div.lq-Empty', {}, alert, again));
    }
  }

  /** The file has been renamed or moved. */
  setPath(path: string): void {
    const old = this.path;
    const move = (query: string): string => {
      try {
        return mapArguments(query, (text, _, index) => (index === 0 && text === old ? path : text));
      } catch {
        return query;
      }
    };
    this.path = path;
    this.state.tables.forEach(table => (table.query = move(table.query)));
    this.workbenches.forEach(({ model }) => model.rewrite(move));
    if (this.model) void this.model.refresh();
    else void this.showFile(path);
    this.changed.emit();
  }

  focus(): void {
    (this.workbenches.get(this.state.shown) ?? this.node).focus();
  }

  override dispose(): void {
    this.listings.next();
    this.workbenches.forEach(bench => bench.dispose());
    super.dispose();
  }

  private showTables(tables: readonly TableName[]): void {
    const { trans } = this.environment;
    const pages = tables.map(({ name, option, isHidden }) => {
      const node = h('div');
      const onShow = (): void =>
        this.showTable(name, node, actionText('from', this.path, `${option}=${name}`), true);
      return { label: isHidden ? trans.__('%1 (hidden)', name) : name, node, onShow };
    });
    const last = tables.findIndex(({ name }) => name === this.state.shown);
    const first = last >= 0 ? last : tables.findIndex(({ isHidden }) => !isHidden);
    const hadFocus = document.activeElement === this.node;
    fill(this.node, new Tabs(pages, trans.__('Tables'), Math.max(0, first)).node);
    if (hadFocus) this.focus();
  }

  /** Bring a table to the front. It is read when it is first shown. */
  private showTable(name: string, holder: HTMLElement, query: string, runs: boolean): void {
    this.state.shown = name;
    if (!this.workbenches.has(name)) {
      const model = new QueryModel(this.host);
      const bench = new Workbench(model, this.environment, this.memory);
      this.workbenches.set(name, bench);
      fill(holder, bench.node);
      if (document.activeElement === this.node) bench.focus();
      model.reset(shownText(query, { lines: true }));
      this.trackState(name, model);
    }
    const { result, progress, failure } = this.model!;
    if (runs && !result && !progress && !failure) void this.model!.commit();
    this.changed.emit();
  }

  /** Give the model the query that it had before a reload, and note those that it runs. */
  private trackState(name: string, model: QueryModel): void {
    const watch = FileWatch.of(model);
    let table = this.state.tables.find(each => each.name === name);
    if (!table) this.state.tables.push((table = { name, query: model.text }));
    model.edit(table.query);
    watch.follows = table.follows ?? false;
    model.succeeded.connect((_, query) => {
      if (query === table.query) return;
      table.query = query;
      this.changed.emit();
    });
    watch.changed.connect(() => {
      if (watch.follows === (table.follows ?? false)) return;
      table.follows = watch.follows;
      this.changed.emit();
    });
  }
}
