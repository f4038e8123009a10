import { LiquerError } from '../../base/errors';
import { KINDS } from '../../chart/kinds';
import { DataFrame } from '../../dataframe/dataframe';
import type { Engine } from '../../engine/engine';
import type { FormMethods, TableSource } from '../../protocol/forms';
import type { ColumnInfo } from '../../protocol/outputs';
import { formatted } from '../../query/parser';
import { completeFormula, describeFunction } from '../completion/formula-help';
import { FORMULA_FUNCTIONS } from '../../dataframe/formula/functions';
import type { Views } from '../display/views';
import type { Handlers } from '../messaging/comms';
import { countMatches, suggestKeys } from './join-help';
import { sampleOf } from './sample';

const MAX_SUGGESTIONS = 1000;

const columnsOf = (frame: DataFrame): ColumnInfo[] =>
  frame.columns.map(({ name, type }) => ({ name, type }));

/** What the forms for steps and the chart builder can ask for. */
export function formMethods(engine: Engine, views: Views): Pick<Handlers, keyof FormMethods> {
  const tableOf = async ({ query, view = '' }: TableSource): Promise<DataFrame> => {
    const data = views.find(view) ?? (await engine.evaluate(formatted(query))).get();
    if (data instanceof DataFrame) return data;
    throw new LiquerError(`${formatted(query)} does not give a table`);
  };
  return {
    vocabulary: () => ({
      functions: FORMULA_FUNCTIONS,
      chartKinds: Object.fromEntries(
        Object.entries(KINDS).map(([name, { columns, options }]) => [name, { columns, options }])
      )
    }),
    columns: async source => columnsOf(await tableOf(source)),
    async sample(source) {
      const { rows, columns } = await sampleOf(await tableOf(source));
      return {
        rows,
        columns: columns.map(({ name, type, values }) => ({
          name,
          type,
          distinct: values.size,
          longest: [...values].reduce((most, value) => Math.max(most, value.length), 0)
        }))
      };
    },
    async completeFormula({ input, source, offset, hasNames }) {
      const { span, candidates } = await completeFormula(
        source,
        offset,
        await tableOf(input),
        hasNames
      );
      const suggestions = candidates.slice(0, MAX_SUGGESTIONS).map(item => ({
        label: item.value,
        text: item.text ?? item.value,
        kind: item.kind,
        detail: item.detail,
        doc: item.doc
      }));
      return { span, suggestions };
    },
    describeFormula: async ({ source, offset }) => (await describeFunction(source, offset)) ?? null,
    async joinKeys({ input, other }) {
      const [ours, theirs] = [await tableOf(input), await tableOf({ query: other })];
      return { columns: columnsOf(theirs), keys: await suggestKeys(ours, theirs) };
    },
    joinMatches: async ({ input, other, keys }) =>
      countMatches(await tableOf(input), await tableOf({ query: other }), keys)
  };
}
