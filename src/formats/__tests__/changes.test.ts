import fs from 'node:fs';
import { workspace } from '../../__tests__/workspace';
import { Content } from '../../runtime/content';
import { watchForChanges } from '../changes';

test('a file that is rewritten with more bytes is not taken for one that grew', () => {
  const { at } = workspace({ 'a.csv': 'n\n1\n' });
  const log = { info: jest.fn(), warn: jest.fn() };
  const check = watchForChanges(Content.fromFile(at('a.csv'), 'a.csv'));
  fs.appendFileSync(at('a.csv'), '2\n');
  check(log);
  expect(log.warn).toHaveBeenCalledWith(expect.stringContaining('a.csv grew'), {
    code: 'file-grew',
    file: 'a.csv'
  });
  fs.writeFileSync(at('a.csv'), 'n\n3\n4\n5\n');
  expect(() => check(log)).toThrow('a.csv changed while it was read');
});
