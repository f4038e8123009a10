// The commands that tidy a table. The work is done in `dataframe/verbs/cleaning/`.
import type { DataFrame } from '../../dataframe/dataframe';
import { namesOf } from '../../dataframe/verbs/names';
import type { Context } from '../../engine/evaluation/context';
import { verb } from '../definition';

export const CLEANING_COMMANDS = [
  verb(
    {
      name: 'recode',
      doc: 'Replace whole values, in one pass. An empty new value is missing, and an empty old one stands for the missing values. The column keeps its type if the new values fit it. A range or pattern recodes several columns.',
      example: 'recode-weather-drizzle-rain-fog-',
      args: {
        column: 'column',
        pairs: {
          group: [
            { name: 'old', type: 'value' },
            { name: 'new', type: 'value' }
          ],
          optional: false
        }
      }
    },
    async (df: DataFrame, context: Context, column: string, ...pairs: string[]) => {
      const { recode } = await import('../../dataframe/verbs/cleaning/recode');
      return recode(df, namesOf(df, [column]), pairs, context);
    }
  )
];
