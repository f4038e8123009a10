// Installs the packed project and its last commit into empty folders, and uses them as a new user would.
// With "pip" or "npm", only by that tool.
const { setUp } = require('./lib/jupyter');

async function main(tools) {
  setUp();
  for (const tool of tools) await ROUTES[tool]();
}

const ROUTES = { pip: require('./install/pip'), npm: require('./install/npm') };
main(process.argv.length > 2 ? process.argv.slice(2) : Object.keys(ROUTES));
