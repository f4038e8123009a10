import type { ISessionContext } from '@jupyterlab/apputils';
import { PathExt } from '@jupyterlab/coreutils';
import { Signal } from '@lumino/signaling';
import { KERNEL_NAME } from '../protocol/comm';
import { KernelClient } from '../widgets/kernel-client';
import { PythonKernel } from './python-kernel';

const sessions = new WeakMap<ISessionContext, SessionKernel>();

/**
 * Follows a session's kernel through changes and restarts. `client` is null unless that kernel has
 * an engine: it is ours, or a Python kernel that has loaded the package.
 */
export class SessionKernel {
  readonly changed = new Signal<this, void>(this);
  client: KernelClient | null = null;
  private python?: PythonKernel;

  static of(context: ISessionContext): SessionKernel {
    if (!sessions.has(context)) sessions.set(context, new SessionKernel(context));
    return sessions.get(context)!;
  }

  private constructor(readonly context: ISessionContext) {
    context.kernelChanged.connect(this.update, this);
    this.update();
  }

  /** Where the kernel's relative paths start, from JupyterLab's root. */
  get folder(): string {
    return PathExt.dirname(this.context.path);
  }

  /** The client, after starting a kernel if the session has none, and loading the package in Python's. */
  async connect(): Promise<KernelClient> {
    const { context } = this;
    if (context.isDisposed) throw new Error('The notebook that this result came from is closed.');

    if (!context.session?.kernel)
      await (context.isReady || context.kernelPreference.shouldStart === false
        ? this.start()
        : context.ready);
    if (context.session?.kernel?.status === 'dead') await this.start();
    if (!this.client) await this.python?.load();
    if (!this.client) throw new Error('This needs the kernel "LiQuer (TypeScript)".');
    return this.client;
  }

  private async start(): Promise<void> {
    const { name, language } = this.context.kernelPreference;
    if (language === 'python') return void (await this.context.changeKernel({ name }));
    if (!this.context.specsManager.specs?.kernelspecs[KERNEL_NAME])
      throw new Error('The LiQuer kernel is not installed. Run "liquer install".');
    await this.context.changeKernel({ name: KERNEL_NAME });
  }

  private update(): void {
    const kernel = this.context.session?.kernel;
    this.client?.reset.disconnect(this.emitChanged, this);
    const isOurs = kernel?.name === KERNEL_NAME;
    this.python?.changed.disconnect(this.update, this);
    this.python = kernel && !isOurs ? PythonKernel.of(kernel) : undefined;
    this.python?.changed.connect(this.update, this);
    this.client = kernel && (isOurs || this.python?.isLoaded) ? KernelClient.of(kernel) : null;
    this.client?.reset.connect(this.emitChanged, this);
    this.emitChanged();
  }

  private emitChanged(): void {
    this.changed.emit();
  }
}
