// npm runs this before it packs the project, or installs it from git.
const { buildExtension, buildLibrary } = require('./lib/build');

if (!process.env.LIQUER_BUILD_FOLLOWS) {
  buildLibrary();
  buildExtension();
}
