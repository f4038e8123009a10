import {
  ILayoutRestorer,
  type JupyterFrontEnd,
  type JupyterFrontEndPlugin
} from '@jupyterlab/application';
import { ICommandPalette, MainAreaWidget, WidgetTracker } from '@jupyterlab/apputils';
import { IFileBrowserFactory } from '@jupyterlab/filebrowser';
import { ILauncher } from '@jupyterlab/launcher';
import { INotebookTracker } from '@jupyterlab/notebook';
import { IStateDB } from '@jupyterlab/statedb';
import { shownText } from '../query/editing/spelling';
import { actionText } from '../query/tree';
import type { Explorer } from '../widgets/explorer/explorer';
import { rebase } from '../widgets/model/paths';
import type { ExplorerState, ExplorerStateStore } from '../widgets/explorer/tokens';
import type { Environment } from '../widgets/host';
import { liquerIcon } from '../widgets/icons';
import { LazyPanel } from '../widgets/lazy-panel';
import { isTableFile } from '../widgets/table-files';
import { FollowingHost } from './explorer-host';
import { CommandIDs, IEnvironment } from './tokens';

const MEMORY_KEY = 'jupyterlab-liquer:explorer';

export const explorerPlugin: JupyterFrontEndPlugin<void> = {
  id: 'jupyterlab-liquer:explorer',
  description: 'The LiQuer query explorer.',
  autoStart: true,
  requires: [IEnvironment, INotebookTracker],
  optional: [IStateDB, ILayoutRestorer, IFileBrowserFactory, ICommandPalette, ILauncher],
  activate
};

function activate(
  app: JupyterFrontEnd,
  environment: Environment,
  notebooks: INotebookTracker,
  state: IStateDB | null,
  restorer: ILayoutRestorer | null,
  browsers: IFileBrowserFactory | null,
  palette: ICommandPalette | null,
  launcher: ILauncher | null
): void {
  const { trans } = environment;
  let made: FollowingHost | undefined;
  const host = (): FollowingHost => (made ??= new FollowingHost(app, notebooks));
  const keeper: ExplorerStateStore = {
    load: async () => (await state?.fetch(MEMORY_KEY)) as ExplorerState | undefined,
    save: memory => void state?.save(MEMORY_KEY, JSON.parse(JSON.stringify(memory)))
  };
  const panel = new LazyPanel<Explorer>(async () => {
    const { Explorer } = await import('../widgets/explorer/explorer');
    return new Explorer(
      host(),
      environment,
      (await keeper.load()) ?? { version: 1, history: [], favourites: [] },
      keeper
    );
  });
  panel.id = 'liquer-explorer';
  Object.assign(panel.title, { icon: liquerIcon, caption: trans.__('LiQuer Explorer') });
  app.shell.add(panel, 'left', { rank: 250, type: 'LiQuer' });
  restorer?.add(panel, panel.id);

  const explore = async (query?: string, folder = ''): Promise<void> => {
    app.shell.activateById(panel.id);
    const explorer = await panel.load();
    if (query === undefined) explorer.focusEditor();
    else explorer.open(query, folder);
  };
  const text = { type: 'string' };
  app.commands.addCommand(CommandIDs.explore, {
    label: ({ isPalette }) =>
      isPalette ? trans.__('Open LiQuer Explorer') : trans.__('LiQuer Explorer'),
    icon: ({ isPalette }) => (isPalette ? undefined : liquerIcon),
    describedBy: { args: { type: 'object', properties: { query: text, folder: text } } },
    execute: ({ query, folder }) =>
      explore(query as string | undefined, folder as string | undefined)
  });

  const selectedFile = (): string | undefined =>
    [...(browsers?.tracker.currentWidget?.selectedItems() ?? [])].find(item =>
      isTableFile(item.name)
    )?.path;
  app.commands.addCommand(CommandIDs.openFile, {
    label: trans.__('Open in LiQuer'),
    icon: liquerIcon,
    describedBy: { args: {} },
    isVisible: () => selectedFile() !== undefined,
    execute: () => explore(actionText('from', selectedFile() ?? ''))
  });

  const results = new WidgetTracker<MainAreaWidget>({ namespace: 'liquer-result' });
  const sources = new WeakMap<MainAreaWidget, { query: string; folder: string }>();
  app.commands.addCommand(CommandIDs.openResult, {
    label: trans.__('Open a LiQuer Result'),
    describedBy: {
      args: {
        type: 'object',
        properties: { query: text, folder: text, id: text, run: { type: 'boolean' } }
      }
    },
    async execute({ query, folder, id, run }) {
      const source = { query: String(query), folder: String(folder ?? '') };
      const { ResultPage } = await import('../widgets/explorer/result-page');
      const content = new ResultPage(
        () => ({ query: rebase(source.query, source.folder, host().folder), host: host().pin() }),
        environment
      );
      const widget = new MainAreaWidget({ content });
      // The saved layout finds its widgets by name, so a restored one takes its old id.
      if (typeof id === 'string') widget.id = id;
      const shown = shownText(source.query, { lines: true });
      Object.assign(widget.title, {
        icon: liquerIcon,
        label: shown.split('\n').at(-1)!.slice(0, 40),
        caption: shown
      });
      sources.set(widget, source);
      await results.add(widget);
      app.shell.add(widget, 'main', { type: 'LiQuer result' });
      if (run) void content.run();
    }
  });
  void restorer?.restore(results, {
    command: CommandIDs.openResult,
    args: widget => ({ ...sources.get(widget), id: widget.id }),
    name: widget => widget.id
  });

  palette?.addItem({
    command: CommandIDs.explore,
    category: trans.__('LiQuer'),
    args: { isPalette: true }
  });
  launcher?.add({ command: CommandIDs.explore, category: trans.__('Other'), rank: 10 });
}
