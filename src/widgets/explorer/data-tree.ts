import type { TranslationBundle } from '@jupyterlab/translation';
import {
  caretDownIcon,
  caretRightIcon,
  closeIcon,
  codeIcon,
  fileIcon,
  refreshIcon,
  spreadsheetIcon
} from '@jupyterlab/ui-components';
import { DataBranch, type DataNode } from '../../protocol/comm';
import { messageOf } from '../../base/errors';
import { fill, h, iconButton, iconOf, keepingFocus, keyed, untilReleased } from '../dom';
import { LatestRequest } from '../kernel-client';
import { notifyError } from '../transfer';
import type { QueryModel } from '../model/query-model';

const ICONS = {
  folder: caretRightIcon,
  table: spreadsheetIcon,
  file: fileIcon,
  variable: codeIcon,
  cached: codeIcon
};

/**
 * Files, store keys, variables and the cache, as the kernel lists them. It updates only while
 * shown.
 */
export class DataTree {
  readonly node: HTMLElement;
  private readonly tree = h('div.lq-Scroll');
  private readonly expanded = new Set<string>([DataBranch.files]);
  private readonly latest = new LatestRequest();

  constructor(
    private readonly model: QueryModel,
    private readonly trans: TranslationBundle,
    private readonly open: (query: string) => void
  ) {
    const hint = h('span.lq-Muted', {}, trans.__('Click a table to open it.'));
    this.node = h(
      'div',
      {},
      h(
        'div.lq-Bar',
        {},
        hint,
        iconButton(refreshIcon, trans.__('Refresh'), () => this.refresh())
      ),
      this.tree
    );
    model.changed.connect(
      (_, change) =>
        change === 'data' && model.host.client && this.node.offsetParent && void this.refresh()
    );
  }

  async refresh(): Promise<void> {
    const signal = this.latest.next();
    if (!this.tree.hasChildNodes())
      fill(this.tree, h('p.lq-Empty', {}, this.trans.__('Asking the kernel…')));
    const list = await this.list([], signal);
    await untilReleased(this.tree);
    if (!signal.aborted) keepingFocus(this.tree, () => fill(this.tree, list));
  }

  private async list(path: string[], signal: AbortSignal): Promise<HTMLElement> {
    try {
      const nodes = await (await this.model.host.connect()).request('data', { path }, { signal });
      const items = await Promise.all(nodes.map(node => this.item(node, path, signal)));
      return h(
        'ul.lq-Tree',
        {},
        ...(items.length > 0 ? items : [h('li.lq-Row.lq-Muted', {}, this.emptyText(path))])
      );
    } catch (error) {
      return h('div.lq-Error', {}, messageOf(error));
    }
  }

  private emptyText([branch]: string[]): string {
    if (branch === DataBranch.variables)
      return this.trans.__('Variables of a LiQuer notebook appear here.');
    return branch === DataBranch.files
      ? this.trans.__('No tables in this folder.')
      : this.trans.__('Nothing here yet.');
  }

  private async item(
    { label, kind, detail, query, path }: DataNode,
    parent: string[],
    signal: AbortSignal
  ): Promise<HTMLElement> {
    const key = [...parent, label].join('/');
    const isOpen = path !== undefined && this.expanded.has(key);
    const onclick = (): void => {
      if (query) return this.open(query);
      if (!this.expanded.delete(key)) this.expanded.add(key);
      void this.refresh();
    };
    const button = h(
      'button.lq-Row-label',
      {
        type: 'button',
        onclick,
        title: label,
        'aria-expanded': path && isOpen,
        disabled: !query && !path
      },
      iconOf(isOpen ? caretDownIcon : ICONS[kind]),
      // Cached queries differ at their ends, so it is the start that is cut.
      h(
        `span.lq-Ellipsis.${kind === 'cached' ? 'lq-mod-fromEnd' : ''}`,
        {},
        h('bdi', {}, parent.length === 0 ? this.trans.__(label) : label)
      ),
      detail && h('span.lq-Muted', {}, detail)
    );
    const isCache = kind === 'cached' || path?.[0] === DataBranch.cache;
    const uncache = async (): Promise<void> => {
      await this.model.host.client?.request('uncache', { query });
      await this.refresh();
    };
    const remove =
      isCache &&
      iconButton(
        closeIcon,
        query ? this.trans.__('Remove from the cache') : this.trans.__('Empty the cache'),
        () => uncache().catch(notifyError)
      );
    return h(
      'li',
      {},
      h('div.lq-Row', {}, keyed(key, button), remove),
      isOpen && (await this.list(path, signal))
    );
  }
}
