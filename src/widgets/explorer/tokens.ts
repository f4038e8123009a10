import type { ISignal } from '@lumino/signaling';
import type { Host } from '../host';

/** The kernel that the explorer uses: the current LiQuer notebook's, or one of its own. */
export interface ExplorerHost extends Host {
  /** The notebook's name, or null for the explorer's own kernel. */
  readonly notebook: string | null;
  readonly status: 'none' | 'starting' | 'idle' | 'busy' | 'restarting' | 'dead' | 'disconnected';
  readonly statusChanged: ISignal<unknown, void>;
  openInMainArea(query: string): void;
  /** A host that stays with the present kernel when the current notebook changes. */
  pin(): Host;
}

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

export interface ExplorerStateStore {
  load(): Promise<ExplorerState | undefined>;
  save(memory: ExplorerState): void;
}
