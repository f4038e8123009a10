// A whole xlsx file as a value, from which later steps pick sheets.
import { DataFrame } from '../dataframe/dataframe';
import { toScratch } from '../formats/text/scratch';
import type { Content } from '../runtime/content';
import { SILENT } from '../runtime/log';
import type { Context } from '../engine/evaluation/context';
import type { State } from '../engine/state/state';
import type { StateType } from '../engine/state/state-type';
import { command, SAMPLE } from './definition';
import { contentOf } from './reading';

class Workbook {
  private constructor(
    readonly content: Content,
    readonly sheets: readonly string[]
  ) {}

  static async open(content: Content): Promise<Workbook> {
    const { openBook } = await import('../formats/xlsx/open');
    const { sheets } = await openBook(content, SILENT, true);
    return new Workbook(
      content,
      sheets.map(({ name }) => name)
    );
  }
}

export const WORKBOOK: StateType<Workbook> = {
  // The Python LiQuer's name, which its stores hold.
  identifier: 'openpyxl_workbook',
  matches: value => value instanceof Workbook,
  writes: ['xlsx'],
  write: workbook => workbook.content.unchangedStream(),
  reads: ['xlsx'],
  read: content => Workbook.open(content),
  describe: ({ sheets }) => ({
    description: `Workbook with the sheets ${sheets.join(', ')}.`,
    sheets
  })
};

export const WORKBOOK_COMMANDS = [
  command(
    {
      name: 'workbook',
      doc: "A workbook, from an xlsx file's bytes or from a dataframe.",
      example: `${SAMPLE}/workbook`
    },
    async (state: State) => {
      const { data } = state;
      if (data instanceof Workbook) return data;
      return Workbook.open(
        data instanceof DataFrame
          ? await toScratch('data.xlsx', data.write('xlsx'))
          : contentOf(state, 'workbook')
      );
    }
  ),
  command(
    {
      name: 'workbook_sheet_df',
      doc: "A workbook's sheet as a dataframe, by name or by number from 0. Default: the first that holds a table.",
      example: `${SAMPLE}/workbook/workbook_sheet_df-Sheet1`,
      args: { sheet: { type: 'str', optional: true } }
    },
    (state: State, context: Context, sheet?: string) => {
      const content =
        state.data instanceof Workbook ? state.data.content : contentOf(state, 'workbook_sheet_df');
      return DataFrame.read(content, { format: 'xlsx', sheet, log: context });
    }
  )
];
