import { workspace } from '../../__tests__/workspace';

test('a warning is given once for the files that share it', async () => {
  const [early, late] = ['a,b\n1\n2,3\n4,5\n', 'a,b\n2,3\n1\n4,5\n'];
  const { engine } = workspace({ 'd/1.csv': early, 'd/2.csv': late, 'd/3.csv': early });
  const { metadata } = await engine.evaluate('df_from-d');
  expect(metadata.log.filter(({ kind }) => kind === 'warning')).toMatchObject([
    {
      code: 'short-rows',
      file: 'd/1.csv',
      line: 2,
      message: expect.stringMatching(/ The same goes for 1 more file\.$/)
    },
    { code: 'short-rows', file: 'd/2.csv', line: 3, message: expect.not.stringContaining('same') }
  ]);
});
