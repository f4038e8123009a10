// Stacks several sheets of a workbook, as together/ stacks a folder's files.
import { LiquerError } from '../../base/errors';
import type { DataFrame } from '../../dataframe/dataframe';
import { SHEET_COLUMN, type ReadOptions } from '../../dataframe/read-options';
import { columnOf, uniqueNames } from '../../plan/column';
import { literal } from '../../plan/expression';
import { HeldLog, SILENT, type Log } from '../../runtime/log';
import { checkTextOption } from '../inference/evidence';
import { listed } from '../table-choice';
import { warnOfCase } from '../together/conflicts';
import { reportOnce } from '../together/messages';
import {
  asOnlyFile,
  stackParts,
  valueByFile,
  withoutFileNumbers,
  type Part
} from '../together/stack';

interface Sheet {
  readonly name: string;
  readonly isHidden: boolean;
  /** Undefined if the sheet has no cells. */
  read(options: ReadOptions, log: Log): Promise<DataFrame | undefined>;
}

/** The sheets' rows under their columns' names, with a last column that names each row's sheet. */
export async function stackSheets(
  file: string,
  sheets: readonly Sheet[],
  options: ReadOptions,
  log: Log
): Promise<DataFrame> {
  const parts: Part[] = [];
  const filled: Sheet[] = [];
  const logs: HeldLog[] = [];
  for (const sheet of sheets) {
    const held = new HeldLog();
    const frame = await sheet.read(options, held);
    if (!frame) continue;
    const reread = async (names: readonly string[]): Promise<DataFrame> => {
      const text = [...(options.text ?? []), ...names];
      return asOnlyFile((await sheet.read({ ...options, text }, SILENT))!);
    };
    parts.push({ files: [filled.length], frame: asOnlyFile(frame), reread });
    filled.push(sheet);
    logs.push(held);
  }
  if (parts.length === 0) throw new LiquerError(`${file} is empty`);
  const namesOf = (some: readonly Sheet[]): string => listed(some.map(({ name }) => name));
  const empty = sheets.filter(sheet => !filled.includes(sheet));
  if (empty.length > 0)
    log.info(`${file}: these sheets are empty: ${namesOf(empty)}.`, { code: 'empty-sheets', file });
  const hidden = filled.filter(({ isHidden }) => isHidden);
  if (hidden.length > 0 && [options.sheet].flat().includes('*'))
    log.warn(
      `${file}: hidden sheets were read too: ${namesOf(hidden)}. The option sheet=NAME, repeated, picks some.`,
      { code: 'hidden-sheets', file }
    );
  reportOnce(
    logs.map(held => held.entries),
    log,
    'sheet'
  );
  const rows = await stackParts(parts);
  checkTextOption(options, rows.columns);
  await warnOfCase(rows, filled, log);

  const [, ...names] = uniqueNames([SHEET_COLUMN, ...rows.columns.map(({ name }) => name)]);
  if (rows.has(SHEET_COLUMN))
    log.warn(
      `${file}: its own column "${SHEET_COLUMN}" is now "${names[rows.indexOf(SHEET_COLUMN)]}", since "${SHEET_COLUMN}" names each row's sheet.`,
      { code: 'sheet-column-exists', file }
    );
  const renamed = rows.withNames(names);
  const value = valueByFile(
    renamed,
    filled.map(({ name }) => literal(name))
  );
  return withoutFileNumbers(
    renamed.project([...renamed.fields, { column: columnOf(SHEET_COLUMN, 'VARCHAR'), value }])
  );
}
