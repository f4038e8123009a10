import { Token } from '@lumino/coreutils';
import type { Followed } from '../widgets/explorer/tokens';
import type { Environment } from '../widgets/host';
import type { QueryMemory } from '../widgets/model/memory';
import type { FollowingHost } from './explorer-host';

/** The plugin whose schema holds the settings. */
export const SETTINGS_PLUGIN = 'jupyterlab-liquer:plugin';

export const IEnvironment = new Token<Environment>(
  'jupyterlab-liquer:IEnvironment',
  'Settings and services for LiQuer widgets.'
);

/** What workbenches and inline tables share with the side panel. Each part is made on first use. */
export interface ExplorerService {
  host(): FollowingHost;
  memory(): Promise<QueryMemory>;
  /**
   * Show a view's query in the panel, until the user moves to a tab that does not contain `place`.
   */
  follow(view: Followed, place: HTMLElement): void;
}

export const IExplorer = new Token<ExplorerService>(
  'jupyterlab-liquer:IExplorer',
  "The LiQuer side panel's kernel, history and subject."
);
