// Workbench tabs in the main area: for a table file (`addDocuments`) or a query (`addResults`).
import {
  ILayoutRestorer,
  type JupyterFrontEnd,
  type JupyterFrontEndPlugin
} from '@jupyterlab/application';
import { MainAreaWidget, WidgetTracker } from '@jupyterlab/apputils';
import { PathExt } from '@jupyterlab/coreutils';
import { IFileBrowserFactory } from '@jupyterlab/filebrowser';
import type { ReadonlyPartialJSONObject } from '@lumino/coreutils';
import { resultName } from '../query/editing/reading';
import { shownText, urlText } from '../query/editing/spelling';
import type { Environment, Host } from '../widgets/host';
import { liquerIcon } from '../widgets/icons';
import { LazyPanel } from '../widgets/lazy-panel';
import { rebase } from '../widgets/model/paths';
import { isTableFile } from '../widgets/table-files';
import type { PageState, WorkbenchPage } from '../widgets/workbench/page';
import {
  MODEL_NAME,
  TableDocumentFactory,
  EmptyModelFactory,
  type TableDocument
} from './document';
import { fileTypes, JUPYTERLAB_TYPES } from './file-types';
import { CommandIDs } from './command-ids';
import { IEnvironment, IExplorer, type ExplorerService } from './tokens';

const FACTORY = 'LiQuer';
const TEXT = { type: 'string' };

export const workbenchPlugin: JupyterFrontEndPlugin<void> = {
  id: 'jupyterlab-liquer:workbench',
  description: 'Opens table files and results at full size.',
  autoStart: true,
  requires: [IEnvironment, IExplorer],
  optional: [ILayoutRestorer, IFileBrowserFactory],
  activate(
    app,
    environment: Environment,
    explorer: ExplorerService,
    restorer: ILayoutRestorer | null,
    browsers: IFileBrowserFactory | null
  ) {
    const wiring = { app, environment, explorer, restorer };
    addDocuments(wiring, browsers);
    addResults(wiring);
  }
};

interface Wiring {
  readonly app: JupyterFrontEnd;
  readonly environment: Environment;
  readonly explorer: ExplorerService;
  readonly restorer: ILayoutRestorer | null;
}

/** A page that the side panel follows while its tab is the current one. */
async function createPage(
  { app, environment, explorer }: Wiring,
  tab: MainAreaWidget,
  host: Host,
  state?: PageState
): Promise<WorkbenchPage> {
  const { WorkbenchPage } = await import('../widgets/workbench/page');
  const page = new WorkbenchPage(host, environment, await explorer.memory(), state);
  // The page has a toolbar of its own.
  tab.toolbar.hide();
  const showInPanel = (): void => {
    const label = [tab.title.label, page.state.shown].filter(Boolean).join(' · ');
    if (page.model && app.shell.currentWidget === tab)
      explorer.follow({ model: page.model, label }, page.node);
  };
  page.changed.connect(showInPanel);
  page.node.addEventListener('focusin', showInPanel);
  app.shell.currentChanged?.connect(showInPanel, page);
  return page;
}

function addDocuments(wiring: Wiring, browsers: IFileBrowserFactory | null): void {
  const { app, environment, explorer, restorer } = wiring;
  const { docRegistry: registry, commands } = app;
  const { trans, settings } = environment;
  const documents = new WidgetTracker<TableDocument>({ namespace: 'liquer-table' });
  const states = new WeakMap<object, PageState>();

  const { csv, others } = fileTypes(trans);
  const defaultFor = [csv, ...others].map(type => type.name);
  const options = { name: FACTORY, modelName: MODEL_NAME, readOnly: true, defaultFor };
  const factory = new TableDocumentFactory(
    { ...options, fileTypes: [...defaultFor, ...JUPYTERLAB_TYPES] },
    trans,
    context => {
      const content: LazyPanel<WorkbenchPage> = new LazyPanel(async () => {
        await context.ready;
        const tab = content.parent as TableDocument;
        const host = explorer.host().forFile(() => PathExt.dirname(context.localPath));
        const page = await createPage(wiring, tab, host, states.get(tab));
        states.set(tab, page.state);
        page.changed.connect(() => void documents.save(tab));
        context.pathChanged.connect(() => page.setPath(context.localPath), page);
        void page.showFile(context.localPath);
        return page;
      });
      return content;
    }
  );
  factory.widgetCreated.connect((_, tab) => {
    tab.title.icon = liquerIcon;
    tab.context.pathChanged.connect(() => void documents.save(tab), tab);
    void documents.add(tab);
  });
  registry.addModelFactory(new EmptyModelFactory());
  others.forEach(type => registry.addFileType(type));
  registry.addWidgetFactory(factory);

  let csvType: { dispose(): void } | undefined;
  const applySetting = (): void => {
    if (settings.opensCsv) return void (csvType ??= registry.addFileType(csv));
    csvType?.dispose();
    csvType = undefined;
  };
  environment.settingsChanged?.connect(applySetting);
  applySetting();

  const selectedFile = (): string | undefined =>
    [...(browsers?.tracker.currentWidget?.selectedItems() ?? [])].find(item =>
      isTableFile(item.name)
    )?.path;
  commands.addCommand(CommandIDs.openFile, {
    label: trans.__('Open in LiQuer'),
    icon: liquerIcon,
    describedBy: {
      args: { type: 'object', properties: { path: TEXT, state: { type: 'object' } } }
    },
    isVisible: () => selectedFile() !== undefined,
    async execute({ path = selectedFile(), state }) {
      if (path === undefined) return;
      const tab = await commands.execute('docmanager:open', { path, factory: FACTORY });
      if (!tab || !state) return;
      states.set(tab, structuredClone(state) as unknown as PageState);
      await documents.save(tab);
    }
  });
  void restorer?.restore(documents, {
    command: CommandIDs.openFile,
    args: tab => ({ path: tab.context.path, state: structuredClone(states.get(tab)) as never }),
    name: tab => tab.context.path
  });
}

function addResults(wiring: Wiring): void {
  const { app, environment, explorer, restorer } = wiring;
  const results = new WidgetTracker<MainAreaWidget>({ namespace: 'liquer-result' });
  const sources = new WeakMap<MainAreaWidget, ReadonlyPartialJSONObject>();
  app.commands.addCommand(CommandIDs.openResult, {
    label: environment.trans.__('Open a LiQuer Result'),
    describedBy: {
      args: {
        type: 'object',
        properties: {
          query: TEXT,
          folder: TEXT,
          notebook: TEXT,
          id: TEXT,
          run: { type: 'boolean' }
        }
      }
    },
    async execute(args) {
      const [query, folder] = [String(args.query), String(args.folder ?? '')];
      const notebook = args.notebook as string | undefined;
      const content = new LazyPanel(async () => {
        // After a reload, the result's notebook may be among the tabs that are still being
        // restored.
        await app.restored;
        const host = explorer.host().pin(notebook);
        const page = await createPage(wiring, tab, host);
        page.changed.connect(() => {
          sources.set(tab, { query: page.state.tables[0].query, folder: host.folder, notebook });
          void results.save(tab);
        });
        page.showQuery(rebase(query, folder, host.folder), { runs: args.run === true });
        return page;
      });
      const tab: MainAreaWidget = new MainAreaWidget({ content });
      // The saved layout finds its widgets by name, so a restored one takes its old id.
      if (typeof args.id === 'string') tab.id = args.id;
      Object.assign(tab.title, {
        icon: liquerIcon,
        label: resultName(urlText(query)),
        caption: shownText(query, { lines: true })
      });
      sources.set(tab, { query, folder, notebook });
      await results.add(tab);
      app.shell.add(tab, 'main', { type: 'LiQuer result' });
    }
  });
  void restorer?.restore(results, {
    command: CommandIDs.openResult,
    args: tab => ({ ...sources.get(tab), id: tab.id }),
    name: tab => tab.id
  });
}
