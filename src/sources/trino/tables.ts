import { columnOf, type Column } from '../../dataframe/column';
import { quoteName } from '../../dataframe/compiler';
import { DataFrame } from '../../dataframe/dataframe';
import { heldBy, type Plan, type Source } from '../../dataframe/plan';
import type { Log } from '../../engine/state-type';
import { LiquerError } from '../../query/errors';
import { selecting, type Select } from '../dialects/compiler';
import { fromTextRows } from '../dialects/text-rows';
import { attempt, Unsupported } from '../dialects/typed';
import { Recent } from '../recent';
import type { Cluster } from './cluster';
import { compile, TOO_MANY_ROWS } from './compiler';
import { columnFor } from './types';

const FETCHED_BYTES = 256e6;
const ENTRY_BYTES = 1e6;

/** One cluster's tables as lazy dataframes. A plan over any number of them can run there. */
export class Tables {
  private readonly selects = new WeakMap<Source, Select>();

  constructor(
    private readonly cluster: Pick<Cluster, 'rows' | 'batches'>,
    private readonly settings: { readonly maxRows: number; readonly lifetimeSeconds: number }
  ) {}

  /** `path` is the catalogue, schema and table. `server` is the cluster's name in the dataset. */
  async open(path: readonly string[], server: string, log: Log): Promise<DataFrame> {
    const from = path.map(quoteName).join('.');
    const described = (await this.cluster.rows(`DESCRIBE ${from}`)).flatMap(([name, type]) => {
      const found = columnFor(name, type, quoteName(name));
      if (!found)
        log.warn(`The column "${name}" is left out: Trino cannot send a ${type} as text.`);
      return found ?? [];
    });
    const values = described.map(({ column, text }) => ({ text, type: column.sql }));
    const source = this.sourceOf(`Trino (${server})`);
    // A table has no order of its own, and pages must not overlap.
    const order = values.map(({ text }) => [text, ''] as const);
    this.selects.set(source, selecting(values, order, from));
    return new DataFrame(
      { kind: 'source', source, width: values.length },
      described.map(({ column }) => column)
    );
  }

  private sourceOf(place: string): Source {
    const { maxRows, lifetimeSeconds } = this.settings;
    const sizeOf = (plan: Plan): number => heldBy(plan)!.bytes + ENTRY_BYTES;
    const fetched = new Recent<Plan>(lifetimeSeconds, FETCHED_BYTES, sizeOf);
    return {
      isCluster: true,
      take: plan => {
        const statement = attempt(() => compile(plan, this.selects, maxRows));
        if (statement instanceof Unsupported) return undefined;
        const { text, types } = statement;
        const columns = types.map((type, index): Column => columnOf(String(index), type));
        const fetch = async (): Promise<Plan> =>
          (await fromTextRows(this.cluster.batches(text), columns)).plan;
        const run = (next?: Plan): Promise<Plan> =>
          fetched.get(text, fetch).catch((error: Error) => {
            throw error.message.includes(TOO_MANY_ROWS) ? this.refusal(place, next) : error;
          });
        return { place, request: text, run };
      }
    };
  }

  private refusal(place: string, next: Plan | undefined): LiquerError {
    const { maxRows } = this.settings;
    const obstacle = next && attempt(() => compile(next, this.selects, maxRows));
    const cause =
      obstacle instanceof Unsupported
        ? `A step cannot run on ${place}, because of ${obstacle.message}. Running it here`
        : `Bringing this result from ${place}`;
    return new LiquerError(
      `${cause} would pull more than ${maxRows.toLocaleString('en')} rows, so nothing was fetched. ` +
        "Filter or group first, or raise the server's maxRows."
    );
  }
}
