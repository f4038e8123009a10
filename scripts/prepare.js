// npm runs this before it packs the project, or installs it from git.
const { buildExtension } = require('./lib/build');
const { buildLibrary } = require('./lib/library');

if (!process.env.LIQUER_BUILD_FOLLOWS) {
  buildLibrary();
  buildExtension();
}
