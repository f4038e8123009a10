import type { TranslationBundle } from '@jupyterlab/translation';
import { closeIcon } from '@jupyterlab/ui-components';
import type { Widget } from '@lumino/widgets';
import { fill, h, iconButton, textButton } from '../dom';
import type { QueryMemory } from '../model/memory';
import { queryCode } from '../query-bar';

/** Favourites and recent queries. It is kept up to date until `owner` is disposed. */
export function historyList(
  memory: QueryMemory,
  trans: TranslationBundle,
  open: (query: string, folder: string) => void,
  owner: Widget
): { node: HTMLElement; onShow(): void } {
  const node = h('div.lq-Scroll.lq-History');
  const { state } = memory;
  const rows = (list: 'favourites' | 'history'): HTMLElement[] =>
    state[list].map(entry =>
      h(
        'div.lq-Row',
        {},
        h(
          'button.lq-Row-label',
          { type: 'button', onclick: () => open(entry.query, entry.folder) },
          entry.name && h('strong', {}, entry.name),
          queryCode(entry.query)
        ),
        iconButton(closeIcon, trans.__('Forget'), () =>
          memory.change({ [list]: state[list].filter(other => other !== entry) })
        )
      )
    );
  const draw = (): void =>
    fill(
      node,
      h('h3', {}, trans.__('Favourites')),
      ...rows('favourites'),
      state.favourites.length === 0 &&
        h('p.lq-Muted', {}, trans.__('The star under the editor keeps a query here.')),
      h('h3', {}, trans.__('Recent')),
      ...rows('history'),
      state.history.length === 0
        ? h('p.lq-Muted', {}, trans.__('Queries that you run appear here.'))
        : textButton(trans.__('Clear recent queries'), () => memory.change({ history: [] }))
    );
  // Every click in a table adds to the history, and must not wait for a list that is hidden.
  memory.changed.connect(() => node.hidden || draw(), owner);
  return { node, onShow: draw };
}
