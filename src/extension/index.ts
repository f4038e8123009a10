import { environmentPlugin } from './environment';
import { explorerPlugin } from './explorer';
import { highlightingPlugin } from './highlighting';
import { outputsPlugin } from './outputs';

export default [environmentPlugin, outputsPlugin, highlightingPlugin, explorerPlugin];
