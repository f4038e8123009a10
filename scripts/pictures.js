// Remakes the manual's pictures from what the browser tests see. Those in the dark theme stay in build/.
const fs = require('node:fs');
const path = require('node:path');
const { ROOT, run } = require('./lib/run');

const TAKEN = path.join(ROOT, 'build', 'pictures');
const KEPT = path.join(ROOT, 'docs', 'pictures');

async function main() {
  fs.rmSync(TAKEN, { recursive: true, force: true });
  run(process.execPath, ['scripts/test.js', 'ui', 'tutorial'], { env: { SCREENSHOTS: TAKEN } });
  fs.mkdirSync(KEPT, { recursive: true });
  for (const name of fs.readdirSync(TAKEN).filter(each => each.endsWith('-light.png'))) {
    await require('sharp')(path.join(TAKEN, name))
      .png({ palette: true, dither: 0 })
      .toFile(path.join(KEPT, name.replace('-light', '')));
  }
}

main();
