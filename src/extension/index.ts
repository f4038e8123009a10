// `extension/` holds the JupyterLab plugins, which only wire `widgets/` into the application. Each
// plugin below is in the file of its name, and `tokens.ts` has the services that they share. The
// `*-host.ts` files tell a widget which kernel it talks to; `document.ts` and `file-types.ts` let a
// file open in a workbench.
import { environmentPlugin } from './environment';
import { explorerPlugin } from './explorer';
import { highlightingPlugin } from './highlighting';
import { outputsPlugin } from './outputs';
import { slowCompletionPlugin } from './slow-completion';
import { workbenchPlugin } from './workbench';

export default [
  environmentPlugin,
  outputsPlugin,
  highlightingPlugin,
  slowCompletionPlugin,
  explorerPlugin,
  workbenchPlugin
];
