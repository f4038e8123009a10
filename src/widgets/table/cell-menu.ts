import { isCut } from '../../protocol/outputs';
import { amongValues, filtering } from '../../query/editing/filters';
import { adding } from '../../query/editing/table-steps';
import type { MenuItem } from '../menu';
import type { TableContext } from './context';
import type { CellPosition } from './grid/selection';

/** The filters that a cell's value offers. */
export function filterItems(
  { model, trans, change }: TableContext,
  { row, column }: CellPosition
): MenuItem[] {
  const { name } = model.columns[column];
  const value = model.cell(row, column);
  if (value === undefined || (value !== null && isCut(value))) return [];
  const shown =
    value === null
      ? trans.__('missing')
      : `"${value.length > 30 ? `${value.slice(0, 30)}…` : value}"`;
  const [keep, drop] =
    value === null
      ? [filtering(name, [['missing']]), adding('not_missing', name)]
      : [filtering(name, amongValues([value])), adding('ne', name, value)];
  return [
    [trans.__('Keep only %1', shown), () => change(keep)],
    [trans.__('Leave out %1', shown), () => change(drop)]
  ];
}
