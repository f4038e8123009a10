import type { IRenderMime } from '@jupyterlab/rendermime';
import { Panel } from '@lumino/widgets';
import type { Environment, Host } from './host';

/** Shows one of our outputs in a notebook. The widgets behind it load on first use. */
export class OutputRenderer extends Panel implements IRenderMime.IRenderer {
  constructor(
    private readonly environment: Environment,
    private readonly host: Host,
    private readonly onPlaced: () => void
  ) {
    super();
    this.addClass('lq-Renderer');
  }

  async renderModel({ data, trusted }: IRenderMime.IMimeModel): Promise<void> {
    const { createOutput } = await import('./output');
    if (this.isDisposed) return;
    [...this.widgets].forEach(widget => widget.dispose());
    this.addWidget(
      createOutput(data, { host: this.host, environment: this.environment, isTrusted: trusted })
    );
  }

  protected override onAfterAttach(): void {
    this.onPlaced();
  }
}
