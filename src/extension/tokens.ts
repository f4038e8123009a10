import { Token } from '@lumino/coreutils';
import type { Environment } from '../widgets/host';

/** The plugin whose schema holds the settings. */
export const SETTINGS_PLUGIN = 'jupyterlab-liquer:plugin';

export const IEnvironment = new Token<Environment>(
  'jupyterlab-liquer:IEnvironment',
  'Settings and services for LiQuer widgets.'
);

export const CommandIDs = {
  /** Show the explorer. With `query` and `folder`, run that query in it. */
  explore: 'liquer:explore',
  openFile: 'liquer:open-file',
  openResult: 'liquer:open-result'
};
