import type { JupyterFrontEnd } from '@jupyterlab/application';
import { SessionContext } from '@jupyterlab/apputils';
import type { INotebookTracker, NotebookPanel } from '@jupyterlab/notebook';
import { Signal } from '@lumino/signaling';
import { KERNEL_NAME } from '../protocol/comm';
import type { ExplorerHost } from '../widgets/explorer/tokens';
import type { Host } from '../widgets/host';
import type { KernelClient } from '../widgets/kernel-client';
import { rebase } from '../widgets/model/paths';
import { insertQuery, isPythonNotebook } from './cells';
import { SessionKernel } from './session-host';
import { CommandIDs } from './command-ids';

/**
 * The path of the side panel's own session. It is fixed, so that the session is found again after a
 * reload. No file is made.
 */
const OWN_SESSION = 'LiQuer explorer';

const STATUSES: Readonly<Record<string, ExplorerHost['status']>> = {
  idle: 'idle',
  busy: 'busy',
  restarting: 'restarting',
  autorestarting: 'restarting',
  dead: 'dead'
};

/**
 * The side panel's host. It uses the current notebook's kernel if that has an engine, and otherwise
 * a kernel of its own, which starts on first use. It also makes the hosts of workbenches.
 */
export class FollowingHost implements ExplorerHost {
  readonly changed = new Signal<this, void>(this);
  readonly statusChanged = new Signal<this, void>(this);
  readonly movesBetweenKernels = true;
  private readonly own: SessionKernel;
  private current: SessionKernel;
  /** The current notebook's kernel. It is watched even with no engine, since it may load one. */
  private notebookKernel?: SessionKernel;
  private connecting?: Promise<KernelClient>;

  constructor(
    private readonly app: JupyterFrontEnd,
    private readonly notebooks: INotebookTracker
  ) {
    const {
      sessions: sessionManager,
      kernelspecs: specsManager,
      kernels: kernelManager
    } = app.serviceManager;
    const kernelPreference = { name: KERNEL_NAME, shouldStart: false, canStart: false };
    const context = new SessionContext({
      sessionManager,
      specsManager,
      kernelManager,
      path: OWN_SESSION,
      name: OWN_SESSION,
      type: 'liquer',
      kernelPreference
    });
    this.current = this.own = SessionKernel.of(context);
    // This joins the session if it is running, and starts nothing.
    void context.initialize();
    this.own.changed.connect(this.onKernel, this);
    notebooks.currentChanged.connect(this.onNotebook, this);
    this.follow(this.own);
    this.onNotebook();
  }

  get client(): KernelClient | null {
    return this.current.client;
  }

  get folder(): string {
    return this.current.folder;
  }

  get notebook(): string | null {
    return this.current === this.own ? null : this.current.context.name;
  }

  get status(): ExplorerHost['status'] {
    const kernel = this.client?.kernel;
    if (!kernel) return this.connecting ? 'starting' : 'none';
    const status = STATUSES[kernel.status] ?? 'starting';
    return kernel.connectionStatus !== 'connected' && (status === 'idle' || status === 'busy')
      ? 'disconnected'
      : status;
  }

  connect(): Promise<KernelClient> {
    return this.connectTo(this.current);
  }

  insertCell(query: string): Promise<void> {
    return this.insert(query, this.current);
  }

  openInMainArea(query: string): void {
    this.open(query, this.current);
  }

  /**
   * A host that does not follow the current notebook. It keeps the kernel of the notebook at this
   * path; the panel's own, for '' or a notebook that is not open; or, with no path, the one in use.
   */
  pin(notebook?: string): Host {
    const panel = this.notebooks.find(({ context }) => context.path === notebook);
    if (panel) return this.hostOf(SessionKernel.of(panel.sessionContext));
    return this.hostOf(notebook === undefined ? this.current : this.own);
  }

  /**
   * The host for a file's workbench. It uses the panel's own kernel, so that no running cell holds
   * it up. If inserting a cell needs a new notebook, that is made in `folder`.
   */
  forFile(folder: () => string): Host {
    return this.hostOf(this.own, folder);
  }

  private hostOf(kernel: SessionKernel, newFolder?: () => string): Host {
    return {
      changed: kernel.changed,
      folder: kernel.folder,
      get client() {
        return kernel.client;
      },
      connect: () => this.connectTo(kernel),
      insertCell: query => this.insert(query, kernel, newFolder?.()),
      openInMainArea: query => this.open(query, kernel)
    };
  }

  private connectTo(kernel: SessionKernel): Promise<KernelClient> {
    if (kernel !== this.own || (kernel.client && kernel.client.kernel.status !== 'dead'))
      return kernel.connect();
    const start = async (): Promise<KernelClient> => {
      try {
        await this.own.context.ready;
        return await this.own.connect();
      } finally {
        this.connecting = undefined;
        this.statusChanged.emit();
      }
    };
    this.connecting ??= start();
    this.statusChanged.emit();
    return this.connecting;
  }

  private open(query: string, kernel: SessionKernel): void {
    const notebook = kernel === this.own ? '' : kernel.context.path;
    const args = { query, folder: kernel.folder, notebook, run: true };
    void this.app.commands.execute(CommandIDs.openResult, args);
  }

  /**
   * Inserts a cell in the kernel's notebook, or else the current LiQuer or Python one, or a new
   * one.
   */
  private async insert(query: string, kernel: SessionKernel, cwd = kernel.folder): Promise<void> {
    const { context } = kernel === this.own ? this.current : kernel;
    const { currentWidget: current } = this.notebooks;
    const found =
      this.notebooks.find(({ sessionContext }) => sessionContext === context) ??
      (current && !current.isDisposed && isPythonNotebook(current) ? current : undefined);
    const panel: NotebookPanel =
      found ??
      (await this.app.commands.execute('notebook:create-new', {
        kernelName: KERNEL_NAME,
        cwd: cwd || '/'
      }));
    await panel.context.ready;
    await panel.revealed;
    insertQuery(panel, rebase(query, kernel.folder, SessionKernel.of(panel.sessionContext).folder));
    this.app.shell.activateById(panel.id);
    if (!found) await panel.sessionContext.ready;
  }

  private onNotebook(): void {
    const panel = this.notebooks.currentWidget;
    this.notebookKernel?.changed.disconnect(this.onKernel, this);
    this.notebookKernel =
      panel && !panel.isDisposed ? SessionKernel.of(panel.sessionContext) : undefined;
    this.notebookKernel?.changed.connect(this.onKernel, this);
    this.onKernel();
  }

  private onKernel(sender?: SessionKernel): void {
    const next = this.notebookKernel?.client ? this.notebookKernel : this.own;
    if (next === this.current && sender !== next) return;
    this.follow(next);
    this.changed.emit();
    this.statusChanged.emit();
  }

  private follow(next: SessionKernel): void {
    const signalsOf = ({ context }: SessionKernel): Signal<unknown, unknown>[] =>
      [context.statusChanged, context.connectionStatusChanged, context.propertyChanged] as Signal<
        unknown,
        unknown
      >[];
    signalsOf(this.current).forEach(signal => signal.disconnect(this.onStatus, this));
    signalsOf((this.current = next)).forEach(signal => signal.connect(this.onStatus, this));
  }

  private onStatus(): void {
    this.statusChanged.emit();
  }
}
