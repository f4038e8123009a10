// explorer/ implements the methods that the browser calls, which protocol/comm.ts declares. This
// file maps each to its code: explore.ts runs a query step by step, data-tree.ts lists data,
// files.ts watches it, and form-methods.ts serves the forms, with join-help.ts and sample.ts.
import fs from 'node:fs/promises';
import path from 'node:path';
import { WRITE_EXTENSIONS } from '../../formats/extensions';
import { mimetypeOf } from '../../base/mime';
import { formatted } from '../../query/parser';
import { LiquerError } from '../../base/errors';
import type { Handlers } from '../messaging/comms';
import { dataNodes } from './data-tree';
import { formMethods } from './form-methods';
import { explore, offeredFormats, resultOf } from './explore';
import { firstChange, tablesIn } from './files';
import { rememberedInputs } from '../display/inputs';
import type { Notebook } from '../cells/notebook';
import { QueryHelp } from '../completion/query-help';
import { frequentValues } from '../display/frequent-values';
import { statisticsOf } from '../display/statistics';
import { breakDown, summarize } from '../display/summary';
import { shownColumn } from '../display/views';

/** The browser holds a download in memory before it saves it. */
const MAX_DOWNLOAD_BYTES = 1e9;

/** What the browser's tables and panel can ask for. */
export function methodsOf({
  engine,
  display,
  views,
  shellMagics
}: Pick<Notebook, 'engine' | 'display' | 'views' | 'shellMagics'>): Handlers {
  const help = new QueryHelp(engine);
  return {
    // People see the plain form of what their clicks build, so errors must be worded for it.
    run: async ({ query }) => resultOf(await engine.evaluate(formatted(query)), display),
    explore: params => explore(params, engine, display),
    complete: ({ query, offset }) => help.complete(query, offset),
    help: async ({ query, offset }) => (await help.describe(query, offset)) ?? null,
    data: ({ path }) => dataNodes(engine, path),
    tables: ({ path }) => tablesIn(engine, path),
    watch: ({ inputs, view = '' }) =>
      firstChange(engine, inputs ?? rememberedInputs(views.find(view))),
    async uncache({ query }) {
      await (query === undefined ? engine.cache.clear() : engine.cache.remove(query));
      return null;
    },
    async save({ query, key, replace }) {
      if (!replace && (await engine.store?.contains(key))) return null;
      // To learn whether the key is a file in the working folder, see whether saving changes that
      // file. A store does not say where it keeps a key, and an older file may have the same name.
      const changedAt = (): Promise<number | undefined> =>
        fs.stat(path.join(engine.cwd, key)).then(
          ({ ctimeMs }) => ctimeMs,
          () => undefined
        );
      const before = await changedAt();
      await engine.evaluateAndSave(query, { key });
      return { isFile: (await changedAt()) !== before };
    },
    register: async ({ name, server, replace }) =>
      String(
        await shellMagics['%lq_register']([
          name,
          '--server',
          server,
          ...(replace ? ['--replace'] : [])
        ])
      ),
    commands: () => engine.commands(),
    ...formMethods(engine, views),
    view({ view }) {
      const frame = views.find(view);
      return frame
        ? {
            columns: frame.columns.map(shownColumn),
            formats: offeredFormats(WRITE_EXTENSIONS)
          }
        : null;
    },
    page: range => views.page(range),
    copy: range => views.copy(range, range.withHeader),
    value: place => views.value(place),
    summaries: ({ view, columns }) => summarize(views.require(view), columns),
    breakdown: ({ view, columns, by }) => breakDown(views.require(view), columns, by),
    statistics: ({ view, column }) => statisticsOf(views.require(view), column),
    values: ({ view, ...wanted }) => frequentValues(views.require(view), wanted),
    async download({ query, view, extension }, sendChunk) {
      const frame = views.find(view ?? '');
      const body = frame
        ? frame.write(extension)
        : (await (await engine.evaluate(query)).serialize(extension)).body;
      let size = 0;
      for await (const chunk of body) {
        if ((size += chunk.length) > MAX_DOWNLOAD_BYTES)
          throw new LiquerError(
            'A download may be at most 1 GB. Write the file with lq.evaluateAndSave instead.'
          ).withFinding({ code: 'download-too-large' });
        if (chunk.length > 0) sendChunk(chunk);
      }
      return { mimetype: mimetypeOf(extension) };
    }
  };
}
