import { conditionsTool } from '../../cli/conditions';

export const FILES = {
  'gains.txt':
    'TABLE TrkGain 1000-1009\n1, 1.10, "ok, new"\n0, 2.5, None\n\nTABLE TrkGain 1010-1019:5\n1, 1.25, ""\n0, 2.5, None\n',
  'later.txt': 'TABLE TrkGain\n1, 1.5, late\n2, 3e-7, added\n',
  'dead.txt': 'TABLE CrvDead 1000-MAX\n',
  'gids.txt': '2\n3\n',
  'local.txt': 'TABLE TrkGain 1005 1025\n1, 9, mine\nTABLE Extra\n# a, b\n1, x\n'
};

/** Runs the tool in a folder. Words are split at spaces. */
export const toolIn =
  (cwd, ...more) =>
  line =>
    conditionsTool([...line.split(' '), ...more], cwd);

/** PRODUCTION v1_1, in two extensions. Returns what was printed. */
export async function commitScenario(tool) {
  const printed = [];
  for (const line of [
    'init',
    'commit-table --name TrkGain --dbname trk.gain --columns channel:integer,gain:float,note:text',
    'commit-table --name CrvDead --dbname crv.dead --columns channel:integer,is_dead:boolean',
    'commit-calibration --file gains.txt --addIOV --addGroup',
    'commit-calibration --file later.txt',
    'commit-iov --cid 3 --iov 1030-1039',
    'commit-group --iid 3',
    'commit-calibration --file dead.txt --addIOV --addGroup',
    'commit-list --name ALL --tids 1,2',
    'commit-purpose --name PRODUCTION --comment a,"b"',
    'commit-version --purpose PRODUCTION --list ALL --major 1 --minor 1',
    'commit-extension --purpose PRODUCTION --version v1_1 --gid 1',
    'commit-extension --purpose PRODUCTION --version v1_1 --gid gids.txt'
  ])
    printed.push(await tool(line));
  return printed;
}
