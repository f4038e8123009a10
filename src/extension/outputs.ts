import type { JupyterFrontEndPlugin } from '@jupyterlab/application';
import { IRenderMimeRegistry } from '@jupyterlab/rendermime';
import { IStateDB } from '@jupyterlab/statedb';
import { CHART_MIME, LOADING_MIME, TABLE_MIME, TEMPLATE_MIME } from '../protocol/outputs';
import { LoadingRenderer } from '../widgets/first-rows';
import type { Environment } from '../widgets/host';
import { OutputRenderer } from '../widgets/renderer';
import { InlineHost } from './inline-host';
import { TableSteps } from './table-steps';
import { IEnvironment, IExplorer, type ExplorerService } from './tokens';

export const outputsPlugin: JupyterFrontEndPlugin<void> = {
  id: 'jupyterlab-liquer:outputs',
  description: 'Shows LiQuer tables, charts and templates.',
  autoStart: true,
  requires: [IRenderMimeRegistry, IEnvironment],
  optional: [IExplorer, IStateDB],
  activate(
    { commands },
    rendermime: IRenderMimeRegistry,
    environment: Environment,
    explorer: ExplorerService | null,
    state: IStateDB | null
  ) {
    const services = { commands, explorer, steps: new TableSteps(state) };
    const createRenderer = (): OutputRenderer => {
      const host: InlineHost = new InlineHost(() => renderer, services);
      const renderer = new OutputRenderer(environment, host, () => host.locate());
      return renderer;
    };
    // `safe` holds because untrusted markup is sanitized. Rank -1 wins over Plotly's own renderer,
    // whose rank is 0 or more.
    rendermime.addFactory(
      { safe: true, mimeTypes: [TABLE_MIME, CHART_MIME, TEMPLATE_MIME], createRenderer },
      -1
    );
    const createLoading = (): LoadingRenderer => {
      const host: InlineHost = new InlineHost(() => renderer, services);
      const renderer = new LoadingRenderer(environment.trans, host);
      return renderer;
    };
    rendermime.addFactory(
      { safe: true, mimeTypes: [LOADING_MIME], createRenderer: createLoading },
      -1
    );
  }
};
