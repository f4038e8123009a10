// Builds the library and the extension again after each edit, and installs them in .venv.
const { spawn } = require('node:child_process');
const { once } = require('node:events');
const fs = require('node:fs');
const path = require('node:path');
const { ROOT } = require('./lib/run');

const WATCHED = ['src', 'assembly', 'style', 'schema'];
/** An editor's save, or a checkout, is many events. */
const QUIET_MS = 200;

let timer;
let isBuilding = false;
let isStale = false;

async function build() {
  isStale = true;
  if (isBuilding) return;
  isBuilding = true;
  while (isStale) {
    isStale = false;
    // In a process of its own, since a step that fails ends its process.
    const child = spawn(process.execPath, ['-e', "require('./scripts/lib/jupyter').setUp()"], {
      cwd: ROOT,
      stdio: 'inherit'
    });
    const [status] = await once(child, 'exit');
    const outcome = status === 0 ? 'Built. Reload the page, or restart the kernel.' : 'Not built.';
    console.log(`${outcome} Watching for changes…`);
  }
  isBuilding = false;
}

for (const folder of WATCHED) {
  fs.watch(path.join(ROOT, folder), { recursive: true }, (_, file) => {
    if (file?.includes('__tests__')) return;
    clearTimeout(timer);
    timer = setTimeout(build, QUIET_MS);
  });
}
void build();
