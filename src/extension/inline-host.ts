import type { ISessionContext } from '@jupyterlab/apputils';
import { PathExt } from '@jupyterlab/coreutils';
import { NotebookPanel } from '@jupyterlab/notebook';
import type { CommandRegistry } from '@lumino/commands';
import { Signal } from '@lumino/signaling';
import type { Widget } from '@lumino/widgets';
import type { Host, HostCell } from '../widgets/host';
import type { KernelClient } from '../widgets/kernel-client';
import type { QueryModel } from '../widgets/model/query-model';
import { hostCell, insertQuery } from './cells';
import { CommandIDs } from './command-ids';
import { SessionKernel } from './session-host';
import type { TableSteps } from './table-steps';
import type { ExplorerService } from './tokens';

/** What all outputs share. */
interface OutputServices {
  readonly commands: CommandRegistry;
  readonly explorer: ExplorerService | null;
  readonly steps: TableSteps;
}

type SessionWidget = Widget & { sessionContext: ISessionContext };

/**
 * The host of an output in a notebook or console. A renderer is not told which notebook it is for,
 * so this looks among the output's parent widgets, once it has some.
 */
export class InlineHost implements Host {
  readonly changed = new Signal<this, void>(this);
  private found?: SessionWidget;

  constructor(
    private readonly output: () => Widget,
    private readonly services: OutputServices
  ) {}

  get client(): KernelClient | null {
    return this.kernel?.client ?? null;
  }

  get folder(): string {
    return PathExt.dirname(this.owner?.sessionContext.path ?? '');
  }

  async connect(): Promise<KernelClient> {
    if (!this.kernel)
      throw new Error('This output is not beside a kernel. Use it in its notebook.');
    return this.kernel.connect();
  }

  readonly insertCell = (query: string): void => {
    if (this.owner instanceof NotebookPanel) insertQuery(this.owner, query);
  };

  readonly openInExplorer = (query: string): void =>
    void this.services.commands.execute(CommandIDs.explore, { query, folder: this.folder });

  openInMainArea(query: string): void {
    const args = { query, folder: this.folder, notebook: this.owner?.sessionContext.path };
    void this.services.commands.execute(CommandIDs.openResult, { ...args, run: true });
  }

  showSteps(model: object, place: HTMLElement, opens: boolean): void {
    const label = this.owner?.sessionContext.name ?? '';
    this.services.explorer?.follow({ model: model as QueryModel, label }, place);
    if (opens) void this.services.commands.execute(CommandIDs.explore);
  }

  get cell(): HostCell | undefined {
    const { owner } = this;
    return owner instanceof NotebookPanel
      ? hostCell(owner, this.output(), this.services.steps)
      : undefined;
  }

  async resolveUrl(path: string): Promise<string> {
    const resolver =
      this.owner instanceof NotebookPanel ? this.owner.context.urlResolver : undefined;
    return resolver ? resolver.getDownloadUrl(await resolver.resolveUrl(path)) : path;
  }

  /** Call when the output is attached, since it may have been drawn before it had a parent. */
  locate(): void {
    if (!this.found && this.owner) this.changed.emit();
  }

  /** The notebook or console that holds the output. Finding it also starts following its kernel. */
  private get owner(): SessionWidget | undefined {
    for (let widget: Widget | null = this.output(); widget && !this.found; widget = widget.parent) {
      if (!('sessionContext' in widget)) continue;
      this.found = widget as SessionWidget;
      const relay = (): void => this.changed.emit();
      // With the output as receiver, the connection ends when that is disposed.
      SessionKernel.of(this.found.sessionContext).changed.connect(relay, this.output());
    }
    return this.found;
  }

  private get kernel(): SessionKernel | undefined {
    return this.owner && SessionKernel.of(this.owner.sessionContext);
  }
}
