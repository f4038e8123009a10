import {
  ILayoutRestorer,
  type JupyterFrontEnd,
  type JupyterFrontEndPlugin
} from '@jupyterlab/application';
import { ICommandPalette } from '@jupyterlab/apputils';
import { ILauncher } from '@jupyterlab/launcher';
import { INotebookTracker } from '@jupyterlab/notebook';
import { IStateDB } from '@jupyterlab/statedb';
import type { Explorer } from '../widgets/explorer/explorer';
import type { Followed } from '../widgets/explorer/tokens';
import type { Environment } from '../widgets/host';
import { liquerIcon } from '../widgets/icons';
import { LazyPanel } from '../widgets/lazy-panel';
import { QueryMemory, type ExplorerState } from '../widgets/model/memory';
import { FollowingHost } from './explorer-host';
import { CommandIDs } from './command-ids';
import { IEnvironment, IExplorer, type ExplorerService } from './tokens';

const MEMORY_KEY = 'jupyterlab-liquer:explorer';

export const explorerPlugin: JupyterFrontEndPlugin<ExplorerService> = {
  id: 'jupyterlab-liquer:explorer',
  description: 'The LiQuer query explorer.',
  autoStart: true,
  provides: IExplorer,
  requires: [IEnvironment, INotebookTracker],
  optional: [IStateDB, ILayoutRestorer, ICommandPalette, ILauncher],
  activate
};

/**
 * Loads the history and favourites from JupyterLab's state database, and saves each change there.
 */
async function loadMemory({ settings }: Environment, state: IStateDB | null): Promise<QueryMemory> {
  const saved = (await state?.fetch(MEMORY_KEY)) as ExplorerState | undefined;
  const memory = new QueryMemory(settings, saved);
  memory.changed.connect(
    () => void state?.save(MEMORY_KEY, JSON.parse(JSON.stringify(memory.state)))
  );
  return memory;
}

function activate(
  app: JupyterFrontEnd,
  environment: Environment,
  notebooks: INotebookTracker,
  state: IStateDB | null,
  restorer: ILayoutRestorer | null,
  palette: ICommandPalette | null,
  launcher: ILauncher | null
): ExplorerService {
  const { trans } = environment;
  let sharedHost: FollowingHost | undefined;
  let sharedMemory: Promise<QueryMemory> | undefined;
  const host = (): FollowingHost => (sharedHost ??= new FollowingHost(app, notebooks));
  const memory = (): Promise<QueryMemory> => (sharedMemory ??= loadMemory(environment, state));

  let followed: Followed | undefined;
  let followedNode: HTMLElement | undefined;
  // A panel that is closed catches up when it opens, so that clicks in tables do not wait for it.
  const catchUp = (explorer: Explorer): void =>
    explorer.follow(followed?.model.isDisposed ? undefined : followed);
  const follow = (view?: Followed, node?: HTMLElement): void => {
    if (view?.model === followed?.model && view?.label === followed?.label) return;
    [followed, followedNode] = [view, node];
    if (panel.isVisible && panel.content) catchUp(panel.content);
  };
  app.shell.currentChanged?.connect((_, { newValue }) => {
    if (followedNode && !newValue?.node.contains(followedNode)) follow();
  });

  const panel = new LazyPanel<Explorer>(async () => {
    const { Explorer } = await import('../widgets/explorer/explorer');
    return new Explorer(host(), environment, await memory(), () => follow());
  }, catchUp);
  panel.id = 'liquer-explorer';
  Object.assign(panel.title, { icon: liquerIcon, caption: trans.__('LiQuer Explorer') });
  app.shell.add(panel, 'left', { rank: 250, type: 'LiQuer' });
  restorer?.add(panel, panel.id);

  const text = { type: 'string' };
  app.commands.addCommand(CommandIDs.explore, {
    label: ({ isPalette }) =>
      isPalette ? trans.__('Open LiQuer Explorer') : trans.__('LiQuer Explorer'),
    icon: ({ isPalette }) => (isPalette ? undefined : liquerIcon),
    describedBy: { args: { type: 'object', properties: { query: text, folder: text } } },
    async execute({ query, folder = '' }) {
      app.shell.activateById(panel.id);
      const explorer = await panel.load();
      if (query === undefined) explorer.focus();
      else explorer.open(String(query), String(folder));
    }
  });
  palette?.addItem({
    command: CommandIDs.explore,
    category: trans.__('LiQuer'),
    args: { isPalette: true }
  });
  launcher?.add({ command: CommandIDs.explore, category: trans.__('Other'), rank: 10 });
  return { host, memory, follow };
}
