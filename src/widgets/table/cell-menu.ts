import { InputDialog } from '@jupyterlab/apputils';
import { isCut } from '../../protocol/outputs';
import { amongValues, filtering } from '../../query/editing/filters';
import { adding } from '../../query/editing/table-steps';
import type { MenuItem } from '../menu';
import type { TableContext } from './context';
import type { CellPosition } from './grid/selection';

/** The menu items for a cell's value: keep it, leave it out, or replace it. */
export function valueItems(
  { model, trans, change }: TableContext,
  { row, column }: CellPosition
): MenuItem[] {
  const { name, type } = model.columns[column];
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
  const replace = async (): Promise<void> => {
    const { value: text } = await InputDialog.getText({
      title: trans.__('Replace %1 in every row of %2', shown, name),
      label: trans.__('New value, or nothing to make it missing'),
      text: value ?? '',
      okLabel: trans.__('Replace')
    });
    if (text === null || text === (value ?? '')) return;
    change(adding('recode', name, value ?? '', text));
  };
  return [
    [trans.__('Keep only %1', shown), () => change(keep)],
    [trans.__('Leave out %1', shown), () => change(drop)],
    ...(type === 'text' ? [[trans.__('Replace this value…'), replace] as const] : [])
  ];
}
