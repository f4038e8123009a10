import type { Kernel, KernelMessage } from '@jupyterlab/services';
import { Signal } from '@lumino/signaling';
import { LOAD_EXTENSION, LOADED_COMM } from '../protocol/comm';

const instances = new WeakMap<Kernel.IKernelConnection, PythonKernel>();

/** Tracks whether a kernel other than ours has loaded the Python package, and so has an engine. */
export class PythonKernel {
  readonly changed = new Signal<this, void>(this);
  isLoaded = false;

  static of(kernel: Kernel.IKernelConnection): PythonKernel {
    if (!instances.has(kernel)) instances.set(kernel, new PythonKernel(kernel));
    return instances.get(kernel)!;
  }

  private constructor(private readonly kernel: Kernel.IKernelConnection) {
    kernel.iopubMessage.connect((_, { header, content }) => {
      const { comm_id: id } = content as KernelMessage.ICommMsgMsg['content'];
      if (header.msg_type === 'comm_msg' && id === LOADED_COMM) this.set(true);
    });
    kernel.statusChanged.connect((_, status) => {
      if (['restarting', 'autorestarting', 'dead'].includes(status)) this.set(false);
    });
    // The package may have been loaded before this page was, or by IPython's configuration at a
    // restart.
    kernel.connectionStatusChanged.connect(
      (_, status) => status === 'connected' && this.checkLoaded()
    );
    this.checkLoaded();
  }

  /** Load the package, without a trace in the notebook. */
  async load(): Promise<void> {
    if (!(await this.isPython()))
      throw new Error('This needs a Python kernel, or the kernel "LiQuer (TypeScript)".');
    const request = { code: LOAD_EXTENSION, silent: true, stop_on_error: false };
    const { content } = await this.kernel.requestExecute(request).done;
    if (content.status !== 'ok') {
      const reason = content.status === 'error' ? content.evalue : 'An earlier cell failed';
      throw new Error(`${LOAD_EXTENSION} failed: ${reason}`);
    }
    this.set(true);
  }

  private async isPython(): Promise<boolean> {
    return (await this.kernel.info).language_info.name === 'python';
  }

  private checkLoaded(): void {
    const ask = async (): Promise<void> => {
      if (!(await this.isPython())) return;
      const { content } = await this.kernel.requestCommInfo({ target_name: LOADED_COMM });
      if (content.status === 'ok' && LOADED_COMM in content.comms) this.set(true);
    };
    ask().catch(() => undefined);
  }

  private set(isLoaded: boolean): void {
    if (isLoaded === this.isLoaded) return;
    this.isLoaded = isLoaded;
    this.changed.emit();
  }
}
