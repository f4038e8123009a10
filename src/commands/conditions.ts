// Commands that read conditions data: calibration tables that are valid for ranges of runs.
import { Content } from '../runtime/content';
import type { Context } from '../engine/evaluation/context';
import type { State } from '../engine/state/state';
import { LiquerError } from '../base/errors';
import { UConDB } from '../conditions/ucondb';
import { firstCommand } from './definition';
import { serverFor } from './remote';

const loadAnswers = (): Promise<typeof import('../conditions/answers')> =>
  import('../conditions/answers');

/** The arguments that choose a calibration set. */
const setArguments = { purpose: 'str', version: 'str', overrides: 'path' } as const;
const runArguments = { run: 'str', subrun: 'str' } as const;
const SELECTORS = ['id', 'key', 'tag', 'tv', 'tr'];

export const CONDITIONS_COMMANDS = [
  firstCommand(
    {
      name: 'iov',
      doc: 'The full form of an interval of validity.',
      example: 'iov-1000:10~_2000',
      args: { text: 'str' }
    },
    async (...text: string[]) => (await loadAnswers()).fullForm(text.join('-'))
  ),
  firstCommand(
    {
      name: 'conditions',
      doc: 'The rows of a table at a run, under a purpose and version. An empty version is the highest. The run may be RUN:SUBRUN. Text files after it override the database.',
      example: 'conditions-PRODUCTION-v1_1-TrkGain-1000',
      args: { ...setArguments, ...runArguments, table: 'str' }
    },
    async (
      context: Context,
      purpose: string,
      version: string,
      table: string,
      run: string,
      subrun = '',
      ...overrides: string[]
    ) => {
      // After RUN:SUBRUN, the files may start in the subrun's place.
      const isFile = run.includes(':') && !/^\d*$/.test(subrun);
      const files = isFile ? [subrun, ...overrides] : overrides;
      const { tableAt } = await loadAnswers();
      return tableAt(context, [purpose, version, files], table, run, isFile ? '' : subrun);
    }
  ),
  firstCommand(
    {
      name: 'conditions_file',
      doc: "The rows of a text file's table that are valid at a run, which may be RUN:SUBRUN.",
      example: 'conditions_file-gains.txt-TrkGain-1000-0',
      args: { ...runArguments, path: 'path', table: 'str' }
    },
    async (context: Context, path: string, table: string, run: string, subrun = '') =>
      (await loadAnswers()).fileAt(context, path, table, run, subrun)
  ),
  firstCommand(
    {
      name: 'conditions_history',
      doc: "A table's rows in each interval, after that interval's runs. A channel is a value of the first column; without one, all rows are given.",
      example: 'conditions_history-PRODUCTION-v1-TrkGain-0/chart-line-run-gain',
      args: { ...setArguments, table: 'str' }
    },
    async (
      context: Context,
      purpose: string,
      version: string,
      table: string,
      channel = '',
      runs = '',
      ...overrides: string[]
    ) => (await loadAnswers()).history(context, [purpose, version, overrides], table, channel, runs)
  ),
  firstCommand(
    {
      name: 'conditions_diff',
      doc: 'The values of a table that differ between two versions or runs. A run may be RUN:SUBRUN. The overrides apply to the second side.',
      example: 'conditions_diff-PRODUCTION-v1-TrkGain-1000-v1-1010',
      args: { ...setArguments, table: 'str', run: 'str', other_version: 'str', other_run: 'str' }
    },
    async (
      context: Context,
      purpose: string,
      version: string,
      table: string,
      run: string,
      other_version: string,
      other_run: string,
      ...overrides: string[]
    ) =>
      (await loadAnswers()).difference(context, table, [
        [[purpose, version], run],
        [[purpose, other_version, overrides], other_run]
      ])
  ),
  firstCommand(
    {
      name: 'conditions_gaps',
      doc: "The runs that each of a version's tables does not cover.",
      example: 'conditions_gaps-PRODUCTION-v1-1000~_2000',
      args: setArguments
    },
    async (context: Context, purpose: string, version = '', runs = '', ...overrides: string[]) =>
      (await loadAnswers()).gaps(context, [purpose, version, overrides], runs)
  ),
  firstCommand(
    {
      name: 'ucondb',
      doc: "The bytes of an object in a UConDB. Give a configured server's name, or its URL. Selector-value pairs choose the version.",
      example: 'ucondb-blobs-maps-channels.csv-tag-good/dr',
      volatile: true,
      args: {
        server: 'str',
        folder: 'str',
        object: 'str',
        selectors: { group: [{ name: 'selector', choices: SELECTORS }, { name: 'value' }] }
      }
    },
    async (
      state: State,
      context: Context,
      server: string,
      folder: string,
      object: string,
      ...selectors: string[]
    ) => {
      const pairs = selectors.flatMap((name, at) =>
        at % 2 === 0 ? [[name, selectors[at + 1]]] : []
      );
      if (new Map(pairs as [string, string][]).size < pairs.length)
        throw new LiquerError('Each selector may be given once');
      const [address, isTrusted] = serverFor(server, context);
      const bytes = await new UConDB({ ...address, isUntrusted: !isTrusted }).get(
        folder,
        object,
        Object.fromEntries(pairs)
      );
      context.addSource(`${address.url}/data/${folder}/${object}`);
      return state
        .withData(Content.fromBytes(bytes, object))
        .withFilename(object.replace(/.*[/\\]/, ''));
    }
  )
];
