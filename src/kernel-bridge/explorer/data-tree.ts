import fs from 'node:fs';
import path from 'node:path';
import { DataFrame } from '../../dataframe/dataframe';
import { isTableFile } from '../../formats/extensions';
import type { Engine } from '../../engine/engine';
import { statOf } from '../../runtime/files/paths';
import { isPlainObject } from '../../base/json';
import { formatOf } from '../../base/mime';
import type { DataNode } from '../../protocol/comm';
import { formatted } from '../../query/parser';
import { extendQuery } from '../../query/steps';
import { actionText, keyText } from '../../query/tree';

const MAX_LISTED = 500;

type Branch = (engine: Engine, names: string[]) => DataNode[] | Promise<DataNode[]>;

const BRANCHES: Readonly<Record<string, Branch>> = {
  Files: files,
  Store: storeKeys,
  Variables: variables,
  Cache: cached
};

/** The children of a node in the explorer's tree of data. */
export async function dataNodes(engine: Engine, [branch, ...names]: string[]): Promise<DataNode[]> {
  if (branch === undefined) {
    const shown = [...engine.branches].flatMap(([label, own]) => (own.isShown() ? label : []));
    return [...shown, ...Object.keys(BRANCHES)].map(label => ({
      label,
      kind: 'folder',
      path: [label]
    }));
  }
  const nodes = await (BRANCHES[branch]?.(engine, names) ??
    registeredBranch(engine, branch, names));
  const sorted = nodes.sort((a, b) => Number(b.kind === 'folder') - Number(a.kind === 'folder'));
  const more = sorted.length - MAX_LISTED;
  return more > 0
    ? [...sorted.slice(0, MAX_LISTED), { label: `…and ${more} more`, kind: 'file' }]
    : sorted;
}

function sizeText(bytes: number): string {
  const power = Math.min(3, Math.floor(Math.log10(Math.max(1, bytes)) / 3));
  return `${Number((bytes / 1000 ** power).toPrecision(3))} ${['B', 'kB', 'MB', 'GB'][power]}`;
}

const isListed = (name: string): boolean =>
  !name.startsWith('.') && !['node_modules', '__metadata__', '__pycache__'].includes(name);

function files({ cwd }: Engine, names: string[]): DataNode[] {
  const folder = path.join(cwd, ...names);
  return fs
    .readdirSync(folder)
    .filter(isListed)
    .flatMap((label): DataNode[] => {
      const stat = statOf(path.join(folder, label));
      if (stat?.isDirectory()) return [{ label, kind: 'folder', path: ['Files', ...names, label] }];
      if (!stat || !isTableFile(label)) return [];
      return [
        {
          label,
          kind: 'table',
          detail: sizeText(Number(stat.size)),
          query: actionText('from', [...names, label].join('/'))
        }
      ];
    });
}

async function storeKeys({ store, types }: Engine, names: string[]): Promise<DataNode[]> {
  const nodes: DataNode[] = [];
  for (const label of ((await store?.listDir(names.join('/'))) ?? [])
    .filter(isListed)
    .slice(0, MAX_LISTED * 2)) {
    const key = [...names, label].join('/');
    const { status, fileinfo } = await store!.getMetadata(key);
    const query = types.reading(formatOf(label)) ? extendQuery(keyText(key), 'dr') : keyText(key);
    nodes.push(
      fileinfo.is_dir
        ? { label, kind: 'folder', path: ['Store', ...names, label] }
        : { label, kind: isTableFile(label) ? 'table' : 'file', detail: status, query }
    );
  }
  return nodes;
}

function variables({ host }: Engine): DataNode[] {
  return (host?.names() ?? []).flatMap((label): DataNode[] => {
    const value = host!.get(label);
    const query = actionText('var', label);
    const outline = host!.outline?.(label);
    if (outline) {
      const { kind, detail } = outline;
      if (kind === 'records') return [{ label, kind: 'table', detail, query: `${query}/to_df` }];
      return [{ label, kind: kind === 'dataframe' ? 'table' : 'variable', detail, query }];
    }
    if (value instanceof DataFrame)
      return [{ label, kind: 'table', detail: `${value.columns.length} columns`, query }];
    if (Array.isArray(value) && isPlainObject(value[0]))
      return [{ label, kind: 'table', detail: `list of ${value.length}`, query: `${query}/to_df` }];
    return typeof value === 'function'
      ? []
      : [{ label, kind: 'variable', detail: Array.isArray(value) ? 'list' : typeof value, query }];
  });
}

/** The nodes of a branch that another part of the library added to `engine.branches`. */
async function registeredBranch(
  engine: Engine,
  branch: string,
  names: string[]
): Promise<DataNode[]> {
  return (await engine.branches.get(branch)!.children(names)).map(node =>
    node.query
      ? { ...node, kind: 'table' }
      : { ...node, kind: 'folder', path: [branch, ...names, node.label] }
  );
}

async function cached({ cache }: Engine): Promise<DataNode[]> {
  return (await cache.entries()).reverse().map(({ query, bytes }) => ({
    label: formatted(query),
    kind: 'cached',
    detail: sizeText(bytes),
    query
  }));
}
