// Commands that look after the engine: its caches, background jobs and store.
import { LiquerError } from '../base/errors';
import type { Context } from '../engine/evaluation/context';
import { forgetTables } from '../formats/kept/folder';
import { requireWritable } from '../runtime/scope';
import { recipesErrorIn } from '../store/recipe-file';
import { firstCommand } from './definition';

export const UPKEEP_COMMANDS = [
  firstCommand(
    {
      name: 'clean_cache',
      doc: 'Empty the cache of results, and that of converted files.',
      example: 'clean_cache',
      volatile: true
    },
    async (context: Context) => {
      requireWritable();
      await context.engine.cache.clear();
      forgetTables();
      return 'Cache cleaned';
    }
  ),
  firstCommand(
    {
      name: 'queries_status',
      doc: 'Background queries with their status and progress; with include_ready, finished and cached ones too.',
      example: 'queries_status-yes',
      volatile: true
    },
    async (context: Context, include_ready = false) => {
      const { engine } = context;
      const cached = include_ready ? await engine.cache.entries() : [];
      const entries = [
        ...cached.map(({ query }) => ({
          query,
          status: 'ready',
          message: '',
          updated: '',
          progress: []
        })),
        ...engine.jobs().map(({ query, status, message, updated, progress, finished }) => ({
          query,
          status,
          message,
          updated,
          progress: finished
            ? []
            : [
                {
                  step: progress.done ?? 0,
                  total_steps: progress.total ?? null,
                  message: progress.message ?? progress.action ?? ''
                }
              ]
        }))
      ];
      const latest = [...new Map(entries.map(entry => [entry.query, entry])).values()];
      return latest
        .filter(entry => include_ready || entry.status !== 'ready')
        .sort((a, b) => (a.query < b.query ? -1 : 1));
    }
  ),
  firstCommand(
    {
      name: 'sync_store',
      doc: "Check the recipes in the store's root. Stores follow their files by themselves, so nothing else needs doing.",
      example: 'sync_store',
      volatile: true
    },
    async (context: Context) => {
      const { store } = context.engine;
      const fault = store && (await recipesErrorIn(store, ''));
      if (fault) throw new LiquerError(fault);
      return { status: 'OK', message: 'Store synchronized' };
    }
  )
];
