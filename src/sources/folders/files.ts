import fs from 'node:fs/promises';
import path from 'node:path';
import { stemOf } from '../../base/mime';
import type { DataFrame } from '../../dataframe/dataframe';
import { isTableFile } from '../../formats/extensions';
import { currentScope } from '../../runtime/scope';
import type { OpenRequest, TableSource } from '../../dataset/source';
import { isData } from './listing';
import { isAllowedByPolicy } from '../../runtime/files/paths';

/**
 * A source whose tables are a folder's files and subfolders. `prices.csv` is the table `prices`.
 *
 * @example
 * lq.dataset().addServer('shop', new lq.Files('data'));
 * await lq.dataset().query('FROM shop.prices').rows();
 */
export class Files implements TableSource {
  /** A relative `folder` starts at the engine's working folder. */
  constructor(private readonly folder: string) {}

  /** The names of the tables. */
  async tables(cwd: string): Promise<string[]> {
    return [...(await this.names(cwd)).keys()];
  }

  /**
   * @internal A name in SQL skips a folder that a served query may not read. So a notebook that
   * shares its cache with a server must not be given that query's result.
   */
  async version(cwd: string): Promise<string> {
    return String(isAllowedByPolicy(path.resolve(cwd, this.folder)));
  }

  /** One table's rows. */
  async open(table: string, { context, openPath }: OpenRequest): Promise<DataFrame> {
    const name = (await this.names(context.engine.cwd)).get(table) ?? table;
    return openPath(path.join(this.folder, name));
  }

  /** Each table's name, with its file's. Files that would share a name keep their extensions. */
  private async names(cwd: string): Promise<Map<string, string>> {
    const folder = path.resolve(cwd, this.folder);
    currentScope().policy?.checkFile(folder);
    const names = (await fs.readdir(folder, { withFileTypes: true }))
      .filter(item => isData(item.name) && (item.isDirectory() || isTableFile(item.name)))
      .filter(item => isAllowedByPolicy(path.join(folder, item.name)))
      .map(item => [item.isDirectory() ? item.name : stemOf(item.name), item.name]);
    const isShared = (stem: string): boolean =>
      names.filter(([other]) => other === stem).length > 1;
    return new Map(names.map(([stem, name]) => [isShared(stem) ? name : stem, name]));
  }
}
