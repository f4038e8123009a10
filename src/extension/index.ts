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
