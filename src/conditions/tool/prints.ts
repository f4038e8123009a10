// The subcommands that only read the database.
import path from 'node:path';
import { writeAtomically } from '../../runtime/files/writing';
import { LiquerError } from '../../base/errors';
import { gapsOf } from '../answers';
import { tableText } from '../contents';
import { readAdhoc } from '../data-tables';
import { intervalText, parseInterval, parsePoint } from '../interval';
import type { ValRecords } from '../records';
import { timeOf } from '../schema';
import { CalibrationSet, type Span } from '../set';
import { fieldText, linesOf } from '../text';
import type { Request, Subcommand } from './request';

type PrintedRow = Record<string, string | number>;
type CreationFields = { create_time: string; create_user: string };

function stamp({ create_time, create_user }: CreationFields): PrintedRow {
  const time = timeOf(create_time);
  return {
    user: create_user,
    time: Number.isNaN(time.getTime()) ? create_time : time.toISOString().slice(0, 19) + 'Z'
  };
}

/** Rows as lines with commas between, under a line of their keys. */
function listing(rows: readonly PrintedRow[], request: Request): string[] {
  const cells = rows.map(row =>
    Object.values(row).map(value => (value === '' ? '' : fieldText(String(value))))
  );
  return rows.length > 0 ? linesOf([Object.keys(rows[0]), ...cells], request.has('pretty')) : [];
}

/** A subcommand that lists records. Each of `filters` is both an option and a column. */
function list(
  what: string,
  filters: readonly string[],
  rowsOf: (records: ValRecords) => PrintedRow[]
): Record<string, Subcommand> {
  const subcommand: Subcommand = {
    usage: filters
      .map(name => `[--${name} ${name.toUpperCase()}${name.endsWith('id') ? 'S' : ''}]`)
      .join(' '),
    doc: `List the ${what}s.`,
    aliases: [`print-${what}s`],
    async run(request) {
      const wanted = filters
        .filter(name => request.has(name))
        .map((name): [string, unknown[]] => [
          name,
          name.endsWith('id') ? request.numbers(name) : [request.text(name)]
        ]);
      return listing(
        rowsOf(await request.database.records()).filter(row =>
          wanted.every(([name, values]) => values.includes(row[name]))
        ),
        request
      );
    }
  };
  return { [`print-${what}`]: subcommand };
}

const tableOf = (records: ValRecords, tid: number): string => records.byId('tables', tid).name;
const openSet = (request: Request): Promise<CalibrationSet> =>
  CalibrationSet.open(request.context, request.text('purpose'), request.text('version'));
const spanRow = (table: string, span: Span): PrintedRow => ({
  table,
  iov: intervalText(span),
  cid: span.cid ?? span.text!.place
});

async function spansText(
  set: CalibrationSet,
  table: string,
  spans: Span[],
  request: Request
): Promise<string[]> {
  return (await set.contents(table, spans)).map((contents, at) =>
    tableText(
      `${table} ${intervalText(spans[at])}`,
      spans[at].cid ? [`cid ${spans[at].cid}`] : [],
      contents,
      request.has('pretty')
    )
  );
}

async function printContent(request: Request): Promise<string[]> {
  const { database } = request;
  const records = await database.records();
  if (!request.has('cid') && !request.has('name')) throw new LiquerError('Give --name or --cid');
  const tid = request.has('name') ? records.byName('tables', request.text('name')).tid : undefined;
  const all = request.has('cid')
    ? request.numbers('cid').map(cid => records.byId('calibrations', cid))
    : records.all.calibrations;
  const chosen = all.filter(row => row.tid === (tid ?? row.tid));
  const texts: string[] = [];
  for (const own of new Set(chosen.map(row => row.tid))) {
    const { name, dbname } = records.byId('tables', own);
    const found = await database.calibrations(
      await database.describe(dbname),
      chosen.filter(row => row.tid === own).map(row => row.cid)
    );
    found.forEach((contents, cid) =>
      texts.push(tableText(name, [`cid ${cid}`], contents, request.has('pretty')))
    );
  }
  return texts;
}

const [TABLES] = Object.values(
  list('table', [], ({ all }) =>
    all.tables.map(({ tid, name, dbname, ...row }) => ({ tid, name, dbname, ...stamp(row) }))
  )
);

export const PRINTS: Readonly<Record<string, Subcommand>> = {
  'print-content': {
    usage: '[--name NAME] [--cid CIDS]',
    doc: 'Print calibrations in the text format.',
    run: printContent
  },
  'print-table': {
    ...TABLES,
    usage: '[--name NAME] [--cid CIDS]',
    doc: 'List the tables. With an option, it is print-content.',
    run: request =>
      request.has('name') || request.has('cid') ? printContent(request) : TABLES.run(request)
  },
  ...list('calibration', ['cid', 'name', 'user'], records =>
    records.all.calibrations.map(row => ({
      cid: row.cid,
      name: tableOf(records, row.tid),
      ...stamp(row)
    }))
  ),
  ...list('iov', ['iid', 'cid', 'name', 'user'], records =>
    records.all.iovs.map(row => {
      const validity = records.validity(row.iid);
      return {
        iid: row.iid,
        cid: row.cid,
        name: tableOf(records, validity.tid),
        iov: intervalText(validity),
        ...stamp(row)
      };
    })
  ),
  ...list('group', ['gid', 'user'], records =>
    records.all.groups.map(row => ({
      gid: row.gid,
      iids: records.members('grouplists', row.gid).join(' '),
      ...stamp(row)
    }))
  ),
  ...list('extension', ['eid', 'purpose'], records =>
    records.all.extensions.map(row => {
      const { pid, major, minor } = records.byId('versions', row.vid);
      const gids = records.members('extensionlists', row.eid).join(' ');
      return {
        eid: row.eid,
        purpose: records.byId('purposes', pid).name,
        version: `v${major}_${minor}_${row.extension}`,
        gids,
        ...stamp(row)
      };
    })
  ),
  ...list('version', ['vid', 'purpose'], records =>
    records.all.versions.map(({ vid, pid, lid, major, minor, comment, ...row }) => ({
      vid,
      purpose: records.byId('purposes', pid).name,
      lid,
      major,
      minor,
      ...stamp(row),
      comment
    }))
  ),
  ...list('purpose', ['pid', 'name'], ({ all }) =>
    all.purposes.map(({ pid, name, comment, ...row }) => ({ pid, name, ...stamp(row), comment }))
  ),
  ...list('list', ['lid', 'name'], records =>
    records.all.lists.map(({ lid, name, comment, ...row }) => ({
      lid,
      name,
      tables: records
        .members('tablelists', lid)
        .map(tid => tableOf(records, tid))
        .join(' '),
      ...stamp(row),
      comment
    }))
  ),
  'print-adhoc': {
    usage: '--name NAME',
    doc: 'Print an ad hoc table.',
    async run(request) {
      const { database } = request;
      const { name, dbname } = (await database.records()).byName('tables', request.text('name'));
      const table = await database.describe(dbname);
      if (!table.isAdhoc) throw new LiquerError(`${name} is no ad hoc table. Use print-content.`);
      return [
        tableText(
          name,
          [],
          await database.backend.read(reader => readAdhoc(reader, table)),
          request.has('pretty')
        )
      ];
    }
  },
  'print-set': {
    usage: '--purpose NAME [--version VERSION] [--details] [--file FILE]',
    doc: 'Summarize a calibration set. --details lists its intervals, and --file writes it all as a text file.',
    async run(request) {
      const set = await openSet(request);
      const rows = set
        .tables()
        .flatMap(table =>
          request.has('details')
            ? set.timeline(table).map(span => spanRow(table, span))
            : [{ table, intervals: set.timeline(table).length }]
        );
      if (request.has('file')) {
        const texts = [[`# ${set.label}`]];
        for (const table of set.tables())
          texts.push(await spansText(set, table, set.timeline(table), request));
        if (!request.has('dry-run'))
          await writeAtomically(
            path.resolve(request.context.engine.cwd, request.text('file')),
            `${texts.flat().join('\n')}\n`
          );
      }
      return [`# ${set.label}`, ...listing(rows, request)];
    }
  },
  'print-run': {
    usage: '--purpose NAME [--version VERSION] --run RUN[:SUBRUN] [--table NAME] [--content]',
    doc: 'Say which calibrations are valid at a run. --content prints them.',
    async run(request) {
      const set = await openSet(request);
      const point = parsePoint(request.text('run'));
      const isValid = (table: string): boolean =>
        set.timeline(table).some(({ start, end }) => start <= point && point <= end);
      const tables = request.has('table') ? [request.text('table')] : set.tables().filter(isValid);
      const notes = request.has('table')
        ? []
        : set
            .tables()
            .filter(table => !isValid(table))
            .map(table => `# ${table} is not valid at this run`);
      if (!request.has('content'))
        return [
          ...notes,
          ...listing(
            tables.map(table => spanRow(table, set.spanAt(table, point))),
            request
          )
        ];
      for (const table of tables)
        notes.push(...(await spansText(set, table, [set.spanAt(table, point)], request)));
      return notes;
    }
  },
  'verify-set': {
    usage: '--purpose NAME [--version VERSION] --run INTERVALS',
    doc: 'Check that every table covers the runs, given with commas between. Gaps are an error.',
    async run(request) {
      const set = await openSet(request);
      const gaps = gapsOf(set, request.text('run').split(',').map(parseInterval));
      if (gaps.length > 0)
        throw new LiquerError(
          [
            `${set.label} has gaps:`,
            ...gaps.map(gap => `  ${gap.table} ${intervalText(gap)}`)
          ].join('\n')
        );
      return [`${set.label} covers ${request.text('run')}.`];
    }
  }
};
