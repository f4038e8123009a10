import { spawnSync } from 'node:child_process';
import fs from 'node:fs';
import path from 'node:path';
import { ROOT, workspace } from '../../__tests__/workspace';
import { scratchPath } from '../files/scratch';
import { OWN_PREFIX } from '../files/leftovers';

/** Run code in a process whose temporary folder is `folder`. */
function inProcess(folder, code) {
  const start = `const fs = require('fs'), { draftPath } = require('./lib/runtime/files/writing'), { scratchPath } = require('./lib/runtime/files/scratch');`;
  const env = { ...process.env, TMPDIR: folder, TEMP: folder };
  return spawnSync(process.execPath, ['-e', start + code], { cwd: ROOT, env, encoding: 'utf8' });
}

test("a killed process's files are deleted by the next, and nobody else's", () => {
  const { cwd, write } = workspace();
  const draft = `draftPath(${JSON.stringify(cwd)})`;
  const { pid } = inProcess(
    cwd,
    `for (const file of [scratchPath(), ${draft}]) fs.writeFileSync(file, ''); process.kill(process.pid, 'SIGKILL')`
  );
  expect(fs.readdirSync(cwd)).toHaveLength(2);
  const others = [`${OWN_PREFIX}alive`, `liquer-0123456789-${pid}-elsewhere`, 'liquer-notes'];
  others.forEach(name => write(name, ''));
  expect(inProcess(cwd, 'scratchPath()').status).toBe(0);
  expect(fs.readdirSync(cwd).sort()).toEqual(others.sort());
});

test('a temporary folder that cannot be used is named', () => {
  const folder = workspace().at('absent');
  expect(inProcess(folder, 'scratchPath()').stderr).toContain(
    `Cannot use the temporary folder ${folder}`
  );
});

test('a table is read again after the scratch folder was cleaned away', async () => {
  const { value } = workspace({ 'a.csv': 'n\n1\n' });
  const frame = await value('from a.csv');
  fs.rmSync(path.dirname(scratchPath()), { recursive: true });
  expect(await frame.rows()).toEqual([{ n: 1 }]);
});
