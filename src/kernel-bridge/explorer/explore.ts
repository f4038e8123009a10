import { DataFrame } from '../../dataframe/dataframe';
import { ANY_EXTENSION } from '../../engine/state/basic-types';
import type { Engine } from '../../engine/engine';
import { Evaluation } from '../../engine/evaluation/evaluator';
import { UNOFFERED_EXTENSIONS } from '../../formats/extensions';
import { stringifyJson } from '../../base/json';
import { withScope } from '../../runtime/scope';
import type { State } from '../../engine/state/state';
import type { Methods, Result, StepReport } from '../../protocol/comm';
import { parseTyped } from '../../query/editing/lines';
import { shownText } from '../../query/editing/spelling';
import { commandsOf } from '../cells/query-lines';
import { failureOf } from '../messaging/comms';
import type { Display } from '../display/display';
import { inputsOf } from '../display/inputs';

const MAX_LOG_ENTRIES = 200;
/** What the Download menu leaves out: mostly other spellings of what it lists. */
const UNOFFERED = [ANY_EXTENSION, 'jpeg', 'yml', ...UNOFFERED_EXTENSIONS];

export function offeredFormats(extensions: readonly (string | undefined)[]): string[] {
  return [...new Set(extensions)].filter(
    extension => extension !== undefined && !UNOFFERED.includes(extension)
  ) as string[];
}

export async function resultOf(state: State, display: Display): Promise<Result> {
  const bundle = await display.ofState(state);
  const { query, type_identifier, mimetype, data_characteristics, created, vars, log, child_log } =
    state.metadata;
  const variables = Object.entries(vars).map(([name, value]): [string, string] => [
    `vars.${name}`,
    stringifyJson(value).slice(0, 200)
  ]);
  return {
    bundle,
    formats: offeredFormats([state.extension, ...(state.type.writes ?? [])]),
    facts: [
      ...Object.entries({
        query: shownText(query),
        url_form: query,
        type_identifier,
        description: data_characteristics.description,
        mimetype,
        created
      }),
      ...variables
    ],
    sources: state.sources,
    inputs: inputsOf(state),
    log: [...log, ...child_log]
      .slice(0, MAX_LOG_ENTRIES)
      .map(({ kind, message }) => ({ kind, message }))
  };
}

/** Run a query once, and report on each step. Counting a step's rows is part of its time. */
export function explore(
  { query, skipsCounts }: Methods['explore'][0],
  engine: Engine,
  display: Display
): Promise<Methods['explore'][1]> {
  return withScope({ versions: new Map() }, async () => {
    const steps: StepReport[] = [];
    try {
      let last: State | undefined;
      let started = performance.now();
      const parsed = parseTyped(query, commandsOf(engine));
      for await (const { state, wasCached } of new Evaluation(engine, query, parsed).trace()) {
        const rowCount =
          state.data instanceof DataFrame && !skipsCounts ? await state.data.count() : undefined;
        steps.push({
          type: state.type.identifier,
          rowCount,
          milliseconds: performance.now() - started,
          wasCached
        });
        [last, started] = [state, performance.now()];
      }
      return { steps, result: last && (await resultOf(last, display)) };
    } catch (error) {
      return { steps, failure: failureOf(error) };
    }
  });
}
