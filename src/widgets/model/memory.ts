import { Signal } from '@lumino/signaling';
import type { Settings } from '../host';
import type { QueryModel } from './query-model';

export interface SavedQuery {
  readonly query: string;
  /** Where the query's relative paths start. */
  readonly folder: string;
  readonly name?: string;
}

/** What survives a reload. */
export interface ExplorerState {
  readonly version: 1;
  current?: SavedQuery;
  history: SavedQuery[];
  favourites: SavedQuery[];
}

/** The queries that have run in any view, and those the user has named. */
export class QueryMemory {
  readonly changed = new Signal<this, void>(this);

  constructor(
    private readonly settings: Settings,
    readonly state: ExplorerState = { version: 1, history: [], favourites: [] }
  ) {}

  /** Keep each query that the model runs. */
  record(model: QueryModel): void {
    model.succeeded.connect((_, query) => {
      const { folder } = model;
      const [latest] = this.state.history;
      if (latest?.query === query && latest.folder === folder) return;
      const others = this.state.history.filter(old => old.query !== query || old.folder !== folder);
      this.change({
        history: [{ query, folder }, ...others].slice(0, this.settings.historyLength)
      });
    });
  }

  /** Restore the side panel's last query without running it, and remember each one that it runs. */
  resume(model: QueryModel): void {
    const { current } = this.state;
    if (current) model.edit(model.textFor(current.query, current.folder));
    model.succeeded.connect((_, query) =>
      this.change({ current: { query, folder: model.folder } })
    );
  }

  addFavourite(entry: SavedQuery): void {
    const others = this.state.favourites.filter(old => old.name !== entry.name);
    this.change({ favourites: [entry, ...others] });
  }

  change(changes: Partial<ExplorerState>): void {
    Object.assign(this.state, changes);
    this.changed.emit();
  }
}
