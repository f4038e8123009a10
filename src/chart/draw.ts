// The chart folder turns a dataframe into a Plotly figure. This file reads the words of the `chart`
// command. A kind in kinds/ then has the database sum up or thin the rows, with the help of data/,
// and gives a layer; figure.ts lays that out, and image/ draws it where there is no browser.
import { LiquerError } from '../base/errors';
import { didYouMean } from '../base/suggest';
import { namesOf } from '../dataframe/verbs/names';
import { noteResultUses } from '../dataframe/column-fates';
import type { DataFrame } from '../dataframe/dataframe';
import type { Chart } from './chart';
import { chartOf } from './figure';
import { KINDS } from './kinds';
import type { Kind, Request } from './layer';
import { OPTIONS, type OptionName, type Options } from './options';
import { axisOf, type Scale } from './scale';
import { inLocalTime } from './data/values';
import { inOneUnit } from './durations';

const MAX_BINS = 1000;
const NAMES = Object.keys(KINDS);

export async function draw(frame: DataFrame, words: readonly string[]): Promise<Chart> {
  const isOption = (word: string): boolean => word.includes('=') && !frame.has(word);
  const given = optionsOf(frame, words.filter(isOption));
  const { name, columns, implied } = kindOf(
    frame,
    words.filter(word => !isOption(word))
  );
  const kind = KINDS[name];
  const [fewest, most] = columnCounts(kind);
  if (columns.length < fewest || columns.length > most) {
    throw new LiquerError(
      `Too ${columns.length < fewest ? 'few' : 'many'} columns: use chart ${name} ${kind.columns}`
    );
  }
  for (const option of Object.keys(given) as OptionName[]) {
    if (option === 'title' || option === 'theme' || kind.options.includes(option)) continue;
    const others = NAMES.filter(other => KINDS[other].options.includes(option));
    throw new LiquerError(
      `The option ${option} does not apply to chart ${name}. It is for ${others.join(', ')}.`
    );
  }
  const options = { ...implied, ...given };
  const isHorizontal = options.horizontal === 'yes';
  const [x, y] = (isHorizontal ? (['y', 'x'] as const) : (['x', 'y'] as const)).map(
    (axis): Scale => ({
      name: axis,
      title: options[`${axis}label`],
      min: options[`${axis}min`],
      max: options[`${axis}max`],
      isLog: options.log?.includes(axis)
    })
  );
  const request: Request = {
    columns,
    x,
    y,
    color: options.color,
    size: options.size,
    facet: options.facet,
    errors: options.error === undefined ? undefined : [options.error],
    bins: options.bins === undefined ? undefined : binCount(options.bins),
    stack: options.stack === undefined ? undefined : options.stack === 'yes',
    trend: options.trend !== undefined
  };
  const named = [options.color, options.size, options.facet, options.error];
  noteResultUses(frame, [...columns, ...named.filter(name => name !== undefined)]);
  const { title, theme } = options;
  const drawn = inOneUnit(inLocalTime(frame), sharingAnAxis(name, request));
  return chartOf([await kind.draw(drawn, request)], { x, y, title, theme });
}

function sharingAnAxis(kind: string, { columns, errors = [] }: Request): readonly string[] {
  if (kind === 'heatmap') return [];
  return kind === 'histogram' || kind === 'box' ? columns : [...columns.slice(1), ...errors];
}

function columnCounts({ columns }: Kind): [number, number] {
  const words = columns.split(' ');
  const needed = words.filter(word => !word.startsWith('['));
  return [needed.length, columns.includes('…') ? Infinity : words.length];
}

function binCount(text: string): number {
  if (/^\d+$/.test(text) && Number(text) >= 1 && Number(text) <= MAX_BINS) return Number(text);
  throw new LiquerError(`The option bins must be a whole number from 1 to 1,000, not "${text}"`);
}

function optionsOf(frame: DataFrame, words: readonly string[]): Options {
  const options: Options = {};
  for (const word of words) {
    const [name, value] = word.split(/=(.*)/s) as [OptionName, string];
    if (!Object.hasOwn(OPTIONS, name)) {
      const known = Object.keys(OPTIONS);
      const columns = frame.columns.map(column => column.name).filter(text => text.includes('='));
      const asRole = /^(x|y|kind)$/.test(name) ? ' Write chart KIND X Y, with no names.' : '';
      const hint = asRole || didYouMean(word, columns) || didYouMean(name, known);
      throw new LiquerError(
        `Unknown chart option "${name}".${hint || ` The options are ${known.join(', ')}.`}`
      );
    }
    if (name in options) throw new LiquerError(`The option ${name} is given twice`);
    const { choices, type } = OPTIONS[name] as { choices?: readonly string[]; type?: string };
    if (choices && !choices.includes(value)) {
      throw new LiquerError(
        `The option ${name} must be ${choices.join(' or ')}, not "${value}".${didYouMean(value, choices)}`
      );
    }
    if (type === 'column') frame.column(value);
    options[name] = value;
  }
  return options;
}

interface Choice {
  readonly name: string;
  readonly columns: readonly string[];
  readonly implied?: Options;
}

/** A word that names both a kind and a column is the kind, if enough columns follow it. */
function kindOf(frame: DataFrame, words: readonly string[]): Choice {
  const [first, ...rest] = words;
  if (first === undefined) throw new LiquerError('Say what to draw: chart [KIND] X [Y…]');
  const isKind =
    NAMES.includes(first) && (!frame.has(first) || rest.length >= columnCounts(KINDS[first])[0]);
  if (!isKind && !frame.has(first) && rest.length > 0 && !/^@|[:*,]/.test(first)) {
    const hint = didYouMean(first, [...NAMES, ...frame.columns.map(column => column.name)]);
    throw new LiquerError(
      `"${first}" is no kind of chart and no column.${hint || ` The kinds are ${NAMES.join(', ')}.`}`
    );
  }
  const columns = namesOf(frame, isKind ? rest : words);
  if (!isKind && columns.length === 0) return kindOf(frame, []);
  return isKind ? { name: first, columns } : kindByTypes(frame, columns);
}

function kindByTypes(frame: DataFrame, columns: readonly string[]): Choice {
  const [x, y] = columns.map(name => axisOf(frame.column(name)).type);
  if (y === undefined) return { name: x === 'category' ? 'bar' : 'histogram', columns };
  if (x === 'category') return { name: y === 'linear' ? 'bar' : 'heatmap', columns };
  if (x === 'linear' && y === 'category' && columns.length === 2)
    return { name: 'bar', columns: columns.toReversed(), implied: { horizontal: 'yes' } };
  const isTime = x === 'date' || /^years?$/i.test(columns[0]);
  return { name: isTime && y === 'linear' ? 'line' : 'scatter', columns };
}
