import { execFileSync } from 'node:child_process';
import fs from 'node:fs';
import path from 'node:path';
import ts from 'typescript';
import { DataFrame, dataset } from '../..';
import { JsonSource } from '../../../examples/json-source/json-source';
import { ROOT, workspace } from '../../__tests__/workspace';
import { QueryHelp } from '../../kernel-bridge/completion/query-help';
import { completeSql } from '../../kernel-bridge/completion/sql-help';
import { dataNodes } from '../../kernel-bridge/explorer/data-tree';

jest.mock('jupyterlab-liquer', () => jest.requireActual('../..'), { virtual: true });

const EXAMPLE = path.join(ROOT, 'examples', 'json-source');

function shop() {
  const space = workspace({ 'shop.json': fs.readFileSync(path.join(EXAMPLE, 'shop.json')) });
  const source = new JsonSource(space.at('shop.json'));
  return { ...space, source, db: dataset(space.engine).addServer('shop', source) };
}

describe('the example source', () => {
  test('runs against the built package', () => {
    const words = ['eval', '--commands', 'commands.ts', 'table_from-shop-products/out.csv'];
    const printed = execFileSync(process.execPath, [path.join(ROOT, 'bin/liquer.js'), ...words], {
      cwd: EXAMPLE
    });
    expect(String(printed)).toBe('name,price\ntea,4\nrice,2\n');
  });

  test('fits the published types, as the built-in sources do', () => {
    const { at } = workspace({
      'built-in.ts': `import type * as lq from 'jupyterlab-liquer';
        declare const builtIn: lq.Files | lq.Records | lq.Postgres | lq.S3 | lq.Trino | lq.QueryEngine;
        export const source: lq.TableSource = builtIn;
        export const server: lq.Server = source;
        // @ts-expect-error
        export const incomplete: lq.TableSource = { tables: async () => [] };`
    });
    const program = ts.createProgram([path.join(EXAMPLE, 'commands.ts'), at('built-in.ts')], {
      strict: true,
      esModuleInterop: true,
      target: ts.ScriptTarget.ES2022,
      module: ts.ModuleKind.CommonJS,
      lib: ['lib.es2023.d.ts'],
      types: ['node'],
      typeRoots: [path.join(ROOT, 'node_modules/@types')],
      paths: { 'jupyterlab-liquer': [path.join(ROOT, 'lib/index.d.ts')] }
    });
    const faults = program
      .getSourceFiles()
      .filter(
        file =>
          !program.isSourceFileFromExternalLibrary(file) &&
          !program.isSourceFileDefaultLibrary(file)
      )
      .flatMap(file => program.getSemanticDiagnostics(file))
      .map(
        fault =>
          `${fault.file.fileName}: ${ts.flattenDiagnosticMessageText(fault.messageText, ' ')}`
      );
    expect(faults).toEqual([]);
  });

  test('answers table_from, tables and SQL', async () => {
    const { text, value, db } = shop();
    expect(await text('table_from-shop-sales.north/eq-product-rice')).toBe(
      'product,units\nrice,10\n'
    );
    expect((await (await value('tables-shop')).rows()).map(row => row.table)).toEqual([
      'products',
      'sales.north',
      'sales.south'
    ]);
    const sql =
      'SELECT sum(price * units) AS total FROM shop.sales.north JOIN products ON name = product';
    expect(await db.query(sql).rows()).toEqual([{ total: 32 }]);
    await expect(value('table_from-shop-staff')).rejects.toThrow('"shop" has no table "staff"');
  });

  test('shows in completion and in the tree', async () => {
    const { engine } = shop();
    const complete = async typed =>
      (await new QueryHelp(engine).complete(typed, typed.length)).suggestions.map(
        ({ text }) => text
      );
    expect(await complete('table_from-sh')).toEqual(['shop']);
    expect(await complete('table_from-shop-pr')).toEqual(['products']);
    expect(await complete('table_from-shop-products/eq-pri')).toEqual(['price']);
    const { suggestions } = await completeSql(engine, 'FROM ', [], 5);
    expect(suggestions.map(({ text }) => text)).toContain('shop.sales.north');
    expect(await dataNodes(engine, ['Sources', 'shop'])).toEqual([
      { label: 'sales', kind: 'folder', path: ['Sources', 'shop', 'sales'] },
      { label: 'products', kind: 'table', query: 'table_from-shop-products' }
    ]);
    expect(await dataNodes(engine, ['Sources', 'shop', 'sales'])).toMatchObject([
      { query: 'table_from-shop-sales.north' },
      { query: 'table_from-shop-sales.south' }
    ]);
  });

  test('is read again only when its version changes', async () => {
    const { text, write, source, db } = shop();
    const open = jest.spyOn(source, 'open');
    const count = () => db.query('SELECT count(*) AS n FROM products').rows();
    for (let round = 0; round < 2; round++) {
      await text('table_from-shop-products');
      expect(await count()).toEqual([{ n: 2 }]);
    }
    expect(open).toHaveBeenCalledTimes(2);
    write('shop.json', '{"products": [{"name": "salt"}]}');
    expect(await text('table_from-shop-products')).toBe('name\nsalt\n');
    expect(await count()).toEqual([{ n: 1 }]);
  });
});

describe('a plain object as a source', () => {
  function counter(members = {}) {
    let opened = 0;
    const source = {
      tables: async () => ['Count'],
      open: () => DataFrame.from({ n: [++opened] }),
      ...members
    };
    const { engine, value } = workspace({}, { sources: { mine: source } });
    return { engine, read: async () => (await (await value('table_from-mine-count')).rows())[0].n };
  }
  afterEach(() => jest.restoreAllMocks());

  test('is cached until it is refreshed', async () => {
    const { engine, read } = counter();
    expect([await read(), await read()]).toEqual([1, 1]);
    dataset(engine).refresh('mine');
    expect(await read()).toBe(2);
  });

  test('expires after its lifetime', async () => {
    const clock = jest.spyOn(Date, 'now').mockReturnValue(0);
    const { read } = counter({ lifetimeSeconds: 10 });
    await read();
    clock.mockReturnValue(9_999);
    expect(await read()).toBe(1);
    clock.mockReturnValue(10_000);
    expect(await read()).toBe(2);
  });

  test('is told what it lacks', async () => {
    expect(() => counter({ open: undefined })).toThrow(
      '"mine" needs the methods tables() and open()'
    );
    await expect(counter({ open: async () => [{ n: 1 }] }).read()).rejects.toThrow(
      'gave no DataFrame for the table "Count"'
    );
  });
});
