import type { DataFrame, Field } from '../../dataframe/dataframe';
import { aggregatesOf } from '../../dataframe/verbs/group';
import { isNumeric } from '../../plan/column';
import {
  aggregate,
  allOf,
  at,
  binary,
  isMissing,
  literal,
  type Expression
} from '../../plan/expression';
import { escapeLabel, unescapeLabel } from '../../protocol/figure';
import type { Layer, Request } from '../layer';
import type { Value } from '../scale';
import { grouped, inNaturalOrder, isSorted, levelsOf, MISSING, rowsOf, textField } from './values';

const MAX_SERIES = 100;
const MAX_PANELS = 36;

/** The rows of one colour in one panel. */
export interface Part {
  readonly panel: number;
  /** The values of the split's keys, as text. */
  readonly keys: readonly Value[];
  readonly color?: string;
  readonly rows: Value[][];
}

interface Side {
  readonly name: string;
  readonly levels: readonly Value[];
}

const nameOf = (level: Value): string => (level === '' ? '(empty)' : String(level ?? MISSING));

/** Divides a chart's rows by `color` and `facet`. Both become group keys, so all parts take one statement. */
export class Split {
  private constructor(
    readonly keys: readonly Field[],
    private readonly color?: Side,
    private readonly facet?: Side
  ) {}

  static async of(frame: DataFrame, { color, facet, order }: Request): Promise<Split> {
    const side = async (name: string | undefined, most: number, what: string) => {
      if (name === undefined) return undefined;
      const field = frame.field(name);
      const tooMany = `A chart has at most ${most} ${what}, and "${name}" has more values`;
      const keepsOrder = !order && isSorted(frame.plan);
      const how = keepsOrder ? undefined : 'ascending';
      const levels = await levelsOf(frame, field, { most, tooMany, order: how, asNames: true });
      if (order || keepsOrder || field.column.type !== 'text') return { name, levels };
      const names = inNaturalOrder(levels.filter(level => typeof level === 'string'));
      return { name, levels: [...names, ...levels.filter(level => level === null)] };
    };
    return new Split(
      [color, facet].flatMap(name => (name === undefined ? [] : frame.field(name))),
      await side(color, MAX_SERIES, 'series'),
      await side(facet, MAX_PANELS, 'panels')
    );
  }

  /** The title of the legend and of each panel. */
  get titles(): Pick<Layer, 'legend' | 'panels'> {
    const { color, facet } = this;
    const isBare = !facet?.levels.some(level => /^(-?[\d.]+|true|false)$/.test(String(level)));
    const panels = facet?.levels.map(
      level => (isBare && level !== null ? '' : `${escapeLabel(facet.name)} = `) + nameOf(level)
    );
    return { legend: color?.name, panels };
  }

  /** The same split of a frame whose first columns are its keys. */
  get afterGrouping(): Split {
    const keys = this.keys.map(({ column }, index) => ({ column, value: at(index) }));
    return new Split(keys, this.color, this.facet);
  }

  /** Groups by the split's keys and `by`. The result has those columns, and then the statistics. */
  group(frame: DataFrame, by: readonly Field[], statistics: readonly Field[]): DataFrame {
    return grouped(frame, [...this.keys, ...by], statistics);
  }

  /** Each part's rows of `by` and the statistics. */
  async summarize(
    frame: DataFrame,
    by: readonly Field[],
    statistics: readonly Field[]
  ): Promise<Part[]> {
    const groups = this.group(frame, by, statistics);
    return this.afterGrouping.read(groups, groups.fields.slice(this.keys.length));
  }

  /** Each part's rows of these fields, in the legend's order. */
  async read(frame: DataFrame, fields: readonly Field[]): Promise<Part[]> {
    const rows = await rowsOf(frame, [...this.keys.map(textField), ...fields]);
    if (this.keys.length === 0) return [{ panel: 0, keys: [], rows }];
    const parts = new Map<string, Part>();
    for (const row of rows) {
      const keys = row.splice(0, this.keys.length);
      const id = JSON.stringify(keys);
      if (!parts.has(id)) {
        const panel = this.facet?.levels.indexOf(keys.at(-1)!) ?? 0;
        parts.set(id, { panel, keys, color: this.color && nameOf(keys[0]), rows: [] });
      }
      parts.get(id)!.rows.push(row);
    }
    return this.sorted([...parts.values()]);
  }

  sorted(parts: readonly Part[]): Part[] {
    const place = (part: Part): number => this.color?.levels.indexOf(part.keys[0]) ?? 0;
    return parts.toSorted((a, b) => place(a) - place(b) || a.panel - b.panel);
  }
}

/** The test that fields have these values, given as text. */
export function hasKeys(fields: readonly Field[], keys: readonly Value[]): Expression {
  return allOf(
    fields.map((field, index) =>
      keys[index] === null
        ? isMissing(field.value)
        : binary(textField(field).value, '=', literal(unescapeLabel(keys[index])))
    )
  );
}

/** The name in the legend of one of `count` columns in a part. */
export function seriesName({ color }: Part, column: string, count: number): string {
  if (color === undefined) return escapeLabel(column);
  return count > 1 ? `${color}, ${escapeLabel(column)}` : color;
}

/** Whether a column gets a colour scale and not a series for each value: it holds fractions, or over `most` whole numbers. */
export async function isContinuousColor(
  frame: DataFrame,
  name: string | undefined,
  most: number
): Promise<boolean> {
  if (name === undefined) return false;
  const field = frame.field(name);
  if (field.column.type !== 'integer') return isNumeric(field.column);
  const [count] = await aggregatesOf(frame, [aggregate('count_distinct', [field.value])]);
  return Number(count) > most;
}
