import { InputDialog } from '@jupyterlab/apputils';
import { closeIcon } from '@jupyterlab/ui-components';
import { fill, h, iconButton, textButton } from '../dom';
import type { Environment } from '../host';
import { queryCode } from '../query-bar';
import type { QueryModel } from '../model/query-model';
import type { ExplorerState, ExplorerStateStore, SavedQuery } from './tokens';

/** Queries that have run, and those the user has named. Both survive a reload. */
export class History {
  readonly node = h('div.lq-Scroll.lq-History');

  constructor(
    private readonly model: QueryModel,
    private readonly environment: Environment,
    private readonly memory: ExplorerState,
    private readonly keeper: ExplorerStateStore,
    private readonly open: (entry: SavedQuery) => void
  ) {
    if (memory.current && model.text === '')
      model.edit(model.opened(memory.current.query, memory.current.folder));
    model.succeeded.connect((_, query) => {
      const entry = { query, folder: model.folder };
      const others = memory.history.filter(
        known => known.query !== query || known.folder !== entry.folder
      );
      this.change({
        current: entry,
        history: [entry, ...others].slice(0, environment.settings.historyLength)
      });
    });
    this.draw();
  }

  async addFavourite(): Promise<void> {
    const { trans } = this.environment;
    const entry = { query: this.model.text.trim(), folder: this.model.folder };
    const { value: name } = await InputDialog.getText({
      title: trans.__('Name this query'),
      label: trans.__('Name'),
      required: true
    });
    if (name)
      this.change({
        favourites: [
          { ...entry, name },
          ...this.memory.favourites.filter(known => known.name !== name)
        ]
      });
  }

  private change(changes: Partial<ExplorerState>): void {
    this.keeper.save(Object.assign(this.memory, changes));
    this.draw();
  }

  private draw(): void {
    const { trans } = this.environment;
    const { favourites, history } = this.memory;
    const rows = (list: 'favourites' | 'history'): HTMLElement[] =>
      this.memory[list].map(entry =>
        h(
          'div.lq-Row',
          {},
          h(
            'button.lq-Row-label',
            { type: 'button', onclick: () => this.open(entry) },
            entry.name && h('strong', {}, entry.name),
            queryCode(entry.query)
          ),
          iconButton(closeIcon, trans.__('Forget'), () =>
            this.change({ [list]: this.memory[list].filter(other => other !== entry) })
          )
        )
      );
    fill(
      this.node,
      h('h3', {}, trans.__('Favourites')),
      ...rows('favourites'),
      favourites.length === 0 &&
        h('p.lq-Muted', {}, trans.__('The star under the editor keeps a query here.')),
      h('h3', {}, trans.__('Recent')),
      ...rows('history'),
      history.length === 0
        ? h('p.lq-Muted', {}, trans.__('Queries that you run appear here.'))
        : textButton(trans.__('Clear recent queries'), () => this.change({ history: [] }))
    );
  }
}
