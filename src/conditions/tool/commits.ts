// The subcommands that write to the database.
import { LiquerError } from '../../base/errors';
import { Committer } from '../committer';
import { intervalText, parseInterval } from '../interval';
import { ValRecords, type Validity } from '../records';
import { postgresStatements } from '../schema';
import { readTextFiles } from '../set';
import type { TextTable } from '../text';
import type { Request, Subcommand } from './request';

/** A subcommand whose `work` runs in one transaction, and returns the lines to print. */
function commit(
  usage: string,
  doc: string,
  work: (committer: Committer, request: Request) => Promise<string | string[]>
): Subcommand {
  return {
    usage,
    doc,
    run: request =>
      request.database.backend.write(
        async transaction =>
          [
            await work(new Committer(transaction, await ValRecords.read(transaction)), request)
          ].flat(),
        request.writing
      )
  };
}

async function tablesIn(request: Request): Promise<TextTable[]> {
  const tables = await readTextFiles([request.text('file')], request.context);
  if (tables.length === 0) throw new LiquerError(`${request.text('file')} holds no TABLE`);
  return tables;
}

const iovLine = (validity: Validity): string =>
  `iid ${validity.iid}: cid ${validity.cid} at ${intervalText(validity)}`;

export const COMMITS: Readonly<Record<string, Subcommand>> = {
  init: {
    usage: '[--detectors NAMES]',
    doc: 'Create the schema. On PostgreSQL, also the roles, and a schema and role for each detector. It may be run again.',
    run: request =>
      request.database.backend.write(async ({ run, hasRoles }) => {
        if (hasRoles)
          for (const text of postgresStatements(
            request.optional('detectors')?.split(',') ?? ['trk', 'cal', 'crv', 'tst']
          ))
            await run(text);
        return ['The database is ready.'];
      }, request.writing)
  },
  'commit-table': commit(
    '--name NAME --dbname DETECTOR.TABLE [--columns COLUMNS] [--adhoc]',
    'Register a table. --columns, such as channel:integer,gain:float, creates it too; the other types are text and boolean. An --adhoc table has no validity.',
    async (committer, request) =>
      `tid ${await committer.table(request.text('name'), request.text('dbname'), request.optional('columns'), request.has('adhoc'))}`
  ),
  'commit-calibration': commit(
    '--file FILE [--addIOV] [--addGroup]',
    "Store each TABLE of a text file. --addIOV also commits the file's intervals, and --addGroup groups them.",
    async (committer, request) => {
      if (request.has('addGroup') && !request.has('addIOV'))
        throw new LiquerError('--addGroup needs --addIOV');
      const lines: string[] = [];
      const validities: Validity[] = [];
      for (const table of await tablesIn(request)) {
        const calibration = await committer.calibration(table);
        lines.push(`cid ${calibration.cid}: ${table.name}, ${table.rows.length} rows`);
        if (request.has('addIOV'))
          for (const interval of table.intervals)
            validities.push(await committer.iov(calibration, interval));
      }
      return [
        ...lines,
        ...validities.map(iovLine),
        ...(request.has('addGroup') ? [`gid ${await committer.group(validities)}`] : [])
      ];
    }
  ),
  'commit-adhoc': commit(
    '--file FILE',
    'Add rows to ad hoc tables.',
    async (committer, request) => {
      const tables = await tablesIn(request);
      for (const table of tables) await committer.adhoc(table);
      return tables.map(({ name, rows }) => `${name}: ${rows.length} rows added`);
    }
  ),
  'commit-iov': commit(
    '--cid CID --iov INTERVAL',
    'Give a calibration an interval of validity.',
    async (committer, request) =>
      iovLine(
        await committer.iov(
          committer.records.byId('calibrations', request.number('cid')),
          parseInterval(request.text('iov'))
        )
      )
  ),
  'commit-group': commit(
    '--iid IIDS',
    'Group intervals.',
    async (committer, request) =>
      `gid ${await committer.group(request.numbers('iid').map(iid => committer.records.validity(iid)))}`
  ),
  'commit-list': commit(
    '--name NAME --tids TIDS [--comment TEXT]',
    'Name a list of tables.',
    async (committer, request) =>
      `lid ${await committer.list(request.text('name'), request.text('comment'), request.numbers('tids'))}`
  ),
  'commit-purpose': commit(
    '--name NAME [--comment TEXT]',
    'Add a purpose.',
    async (committer, request) =>
      `pid ${await committer.purpose(request.text('name'), request.text('comment'))}`
  ),
  'commit-version': commit(
    '--purpose PURPOSE --list LIST --major N --minor N [--comment TEXT]',
    'Add an empty version. The purpose and list are names or numbers.',
    async (committer, request) => {
      const { records } = committer;
      const [purpose, list] = [request.text('purpose'), request.text('list')];
      const { pid } = /^\d+$/.test(purpose)
        ? records.byId('purposes', Number(purpose))
        : records.byName('purposes', purpose);
      const { lid } = /^\d+$/.test(list)
        ? records.byId('lists', Number(list))
        : records.byName('lists', list);
      return `vid ${await committer.version(pid, lid, request.number('major'), request.number('minor'), request.text('comment'))}`;
    }
  ),
  'commit-extension': commit(
    '--purpose NAME --version VERSION --gid GIDS',
    'Extend a version by groups, and print its new full name.',
    (committer, request) =>
      committer.extension(
        committer.target(request.text('purpose'), request.text('version')),
        request.numbers('gid')
      )
  ),
  'commit-patch': commit(
    '--old_purpose NAME --old_version VERSION --purpose NAME --version VERSION --gid GIDS',
    'Fill an empty version with the groups, and with what they leave of the old version.',
    (committer, request) =>
      committer.patch(
        committer.records.version(request.text('old_purpose'), request.text('old_version')),
        committer.target(request.text('purpose'), request.text('version')),
        request.numbers('gid')
      )
  )
};
