import { nameOfFrame, noteOrigin } from '../dataframe/held-frames';
import { DataFrame } from '../dataframe/dataframe';
import { holeValueOf } from '../engine/commands/hole-values';
import type { Engine } from '../engine/engine';
import { currentContext } from '../engine/evaluation/context';
import { fillHoles } from '../query/holes';
import { parse, parsePlain } from '../query/parser';
import { actionText, Query } from '../query/tree';
import { TO_CONSOLE } from '../runtime/log';

/** The query that stands for a dataframe in a `${…}`. */
const queryOf = (value: unknown): string | undefined =>
  value instanceof DataFrame ? actionText('var', nameOfFrame(value)) : undefined;

/** The value of a query, given as text or as a tagged template. With `input`, its steps go on from there. */
export async function runQuery(
  engine: Engine,
  given: string | TemplateStringsArray,
  values: readonly unknown[],
  input?: DataFrame
): Promise<unknown> {
  // Raw, since a backslash in a query is itself.
  const texts = typeof given === 'string' ? [given] : given.raw;
  if (texts.length !== values.length + 1)
    throw new TypeError('Values go in a tagged template, as in query`filter x > ${limit}`');
  const isPlain = /^\s*(#|\||[a-z_]\w*[\s|])/.test(texts[0]);
  const text = fillHoles(
    texts,
    values.map(value => holeValueOf(value, queryOf)),
    isPlain ? () => false : undefined
  );
  const typed = isPlain ? parsePlain(text) : parse(text);
  const state = await engine.evaluate(text, { parsed: input ? startingFrom(input, typed) : typed });
  // A dataframe's name lasts only until it is garbage collected. This use keeps each alive until
  // the query has run.
  [input, ...values].forEach(queryOf);
  if (state.data instanceof DataFrame)
    noteOrigin(state.data, state.query, [input, ...values].filter(queryOf));
  if (!currentContext()) state.warnings.forEach(TO_CONSOLE.warn);
  return state.get();
}

/** The query with a first step `var NAME` that gives `input`. */
function startingFrom(input: DataFrame, { segments: [first, ...others] }: Query): Query {
  const span = { start: 0, end: 0 };
  const action = {
    name: 'var',
    arguments: [{ kind: 'text', text: nameOfFrame(input), span } as const],
    span
  };
  if (first.kind === 'actions' && !first.header)
    return new Query([{ ...first, actions: [action, ...first.actions] }, ...others]);
  return new Query([{ kind: 'actions', actions: [action], span }, first, ...others]);
}
