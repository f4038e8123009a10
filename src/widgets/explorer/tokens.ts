import type { ISignal } from '@lumino/signaling';
import type { Host } from '../host';
import type { QueryModel } from '../model/query-model';

/** The kernel of the side panel's own query: the current LiQuer notebook's, or one of its own. */
export interface ExplorerHost extends Host {
  /** The notebook's name, or null for the explorer's own kernel. */
  readonly notebook: string | null;
  readonly status: 'none' | 'starting' | 'idle' | 'busy' | 'restarting' | 'dead' | 'disconnected';
  readonly statusChanged: ISignal<unknown, void>;
}

/** A workbench or inline table that the side panel follows. */
export interface Followed {
  readonly model: QueryModel;
  readonly label: string;
}
