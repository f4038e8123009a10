// commands/ declares the built-in commands, a family to a file, with the helpers of definition.ts.
// This file registers them. Those in tables/ are thin wrappers of dataframe/verbs/. The names of a
// command's parameters are read at run time and are public, as are its `doc` and `example`.
import { CHART } from '../chart/state-type';
import { DATAFRAME } from '../formats/state-type';
import type { Engine } from '../engine/engine';
import { CLEANING_COMMANDS } from './tables/cleaning';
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

/** Each family's heading in help, its commands, and its namespace if that is not the root. */
const FAMILIES: readonly [module: string, Definition[], ns?: string][] = [
  ['Reading', [...READING_COMMANDS, ...WORKBOOK_COMMANDS, ...REMOTE_COMMANDS]],
  ['SQL and sources', SOURCE_COMMANDS],
  ['Filters', FILTER_COMMANDS],
  ['Rows', ROW_COMMANDS],
  ['Columns', COLUMN_COMMANDS],
  ['Cleaning', CLEANING_COMMANDS],
  ['Groups', GROUP_COMMANDS],
  ['Combining', COMBINING_COMMANDS],
  ['Charts and output', OUTPUT_COMMANDS],
  ['Links and splitting', [...LINK_COMMANDS, ...SPLITTING_COMMANDS]],
  ['Conditions data', CONDITIONS_COMMANDS],
  ['Variables and state', VARIABLE_COMMANDS],
  ['Upkeep', UPKEEP_COMMANDS],
  ['Namespace meta', [...META_COMMANDS, ...META_STORE_COMMANDS], 'meta']
];

/** Commands in the Python LiQuer's style whose job another command does. They are listed apart, and last. */
const HAS_PLAINER_NAME = /^(df_from|append_df|head_df|describe_df|groupby_\w+|plotly_chart|mpl)$/;

export function registerBuiltIns(engine: Engine, version: string): void {
  engine.registerStateType(DATAFRAME);
  engine.registerStateType(CHART);
  engine.registerStateType(WORKBOOK);
  const all = FAMILIES.flatMap(([module, definitions, ns]) =>
    definitions.map(definition => ({ ...definition, module, ns }))
  );
  const older = all.filter(({ options }) => HAS_PLAINER_NAME.test(options.name ?? ''));
  for (const { fn, options, first, module, ns } of [
    ...all.filter(each => !older.includes(each)),
    ...older.map(each => ({ ...each, module: 'Names from the Python LiQuer' }))
  ]) {
    engine.registry.registerBuiltIn(fn, { ...options, module, ns, version }, first);
  }
}
