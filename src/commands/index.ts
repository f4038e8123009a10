import { CHART } from '../chart/state-type';
import { DATAFRAME } from '../formats/state-type';
import type { Engine } from '../engine/engine';
import { COLUMN_COMMANDS } from './tables/columns';
import { COMBINING_COMMANDS } from './tables/combining';
import { CONDITIONS_COMMANDS } from './conditions';
import type { Definition } from './definition';
import { FILTER_COMMANDS } from './tables/filters';
import { GROUP_COMMANDS } from './tables/groups';
import { LINK_COMMANDS } from './links';
import { META_COMMANDS } from './meta';
import { META_STORE_COMMANDS } from './meta-store';
import { OUTPUT_COMMANDS } from './output';
import { READING_COMMANDS } from './reading';
import { REMOTE_COMMANDS } from './remote';
import { ROW_COMMANDS } from './tables/rows';
import { SOURCE_COMMANDS } from './sources';
import { SPLITTING_COMMANDS } from './tables/splitting';
import { UPKEEP_COMMANDS } from './upkeep';
import { VARIABLE_COMMANDS } from './variables';
import { WORKBOOK, WORKBOOK_COMMANDS } from './workbook';

const FAMILIES: readonly [module: string, Definition[], ns?: string][] = [
  ['Reading', [...READING_COMMANDS, ...WORKBOOK_COMMANDS, ...REMOTE_COMMANDS]],
  ['SQL and sources', SOURCE_COMMANDS],
  ['Filters', FILTER_COMMANDS],
  ['Rows', ROW_COMMANDS],
  ['Columns', COLUMN_COMMANDS],
  ['Groups', GROUP_COMMANDS],
  ['Combining', COMBINING_COMMANDS],
  ['Charts and output', OUTPUT_COMMANDS],
  ['Links and splitting', [...LINK_COMMANDS, ...SPLITTING_COMMANDS]],
  ['Conditions data', CONDITIONS_COMMANDS],
  ['Variables and state', VARIABLE_COMMANDS],
  ['Upkeep', UPKEEP_COMMANDS],
  ['Namespace meta', [...META_COMMANDS, ...META_STORE_COMMANDS], 'meta']
];

export function registerBuiltIns(engine: Engine, version: string): void {
  engine.registerStateType(DATAFRAME);
  engine.registerStateType(CHART);
  engine.registerStateType(WORKBOOK);
  for (const [module, definitions, ns] of FAMILIES) {
    for (const { fn, options, first } of definitions) {
      engine.registry.registerBuiltIn(fn, { ...options, module, ns, version }, first);
    }
  }
}
