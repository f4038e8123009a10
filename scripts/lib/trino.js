// A Trino coordinator and one worker on loopback, with the catalogues tpch and memory.
// The coordinator also has a TLS port, which wants a password.
const { spawn } = require('node:child_process');
const { createHash, pbkdf2Sync, randomBytes, randomUUID } = require('node:crypto');
const { once } = require('node:events');
const fs = require('node:fs');
const os = require('node:os');
const path = require('node:path');
const { setTimeout: sleep } = require('node:timers/promises');
const { unzipSync } = require('fflate');
const { selfSigned } = require('./certificate');
const { freePort } = require('./postgres');
const { ROOT, fail, outputOf, run } = require('./run');

const VERSION = 476;
const MIN_JAVA = 24;
const REPOSITORY = process.env.MAVEN_REPOSITORY ?? 'https://repo.maven.apache.org/maven2';
const FOLDER = path.join(ROOT, 'build', 'trino');
const SERVER = path.join(FOLDER, `trino-server-core-${VERSION}`);
const PLUGINS = path.join(FOLDER, 'plugins');
/** Each download's SHA-256. */
const ARTIFACTS = {
  'trino-server-core': '0f388f9967c177ae70a47c099082fc95387f0c3cb96d8000d1d41fc3a5223158',
  'trino-tpch': 'd83467efe864b1e77013208c293835e197bc3135318c2895521c1efbb7f232bd',
  'trino-memory': 'bade81c52e2f7177a7b867aee1b10fae48fefda9c38f3ec6aeb006fdde5f0378'
};
const CATALOGUES = {
  tpch: { 'connector.name': 'tpch', 'tpch.splits-per-node': 8 },
  memory: { 'connector.name': 'memory' }
};
const START_SECONDS = 300;
/** The fewest that Trino accepts for PBKDF2. */
const ITERATIONS = 1000;
const SHARED_SECRET = randomBytes(64).toString('hex');

function findJava() {
  const jvms = '/usr/lib/jvm';
  const homes = fs.existsSync(jvms) ? fs.readdirSync(jvms).map(name => path.join(jvms, name)) : [];
  const programs = [process.env.JAVA_HOME ?? [], homes]
    .flat()
    .map(home => path.join(home, 'bin', 'java'));
  const versionOf = java => Number(/\d+/.exec(outputOf(java, ['--version']) ?? ''));
  return (
    [...programs, 'java'].find(java => versionOf(java) >= MIN_JAVA) ??
    fail(`Trino needs Java ${MIN_JAVA} or later. Install it, or set JAVA_HOME to it.`)
  );
}

async function download(name, extension) {
  const url = `${REPOSITORY}/io/trino/${name}/${VERSION}/${name}-${VERSION}.${extension}`;
  console.log(`… ${url}`);
  const reply = await fetch(url);
  if (!reply.ok) fail(`${url} gave ${reply.status}. MAVEN_REPOSITORY names another repository.`);
  const bytes = Buffer.from(await reply.arrayBuffer());
  if (createHash('sha256').update(bytes).digest('hex') !== ARTIFACTS[name])
    fail(`${url} is not the file that was expected.`);
  return bytes;
}

async function install() {
  const stamp = path.join(FOLDER, `.${VERSION}.stamp`);
  if (fs.existsSync(stamp)) return;
  fs.rmSync(FOLDER, { recursive: true, force: true });
  fs.mkdirSync(FOLDER, { recursive: true });
  const archive = path.join(FOLDER, 'server.tar.gz');
  fs.writeFileSync(archive, await download('trino-server-core', 'tar.gz'));
  run('tar', ['-xzf', archive, '-C', FOLDER]);
  fs.rmSync(archive);
  for (const name of Object.keys(CATALOGUES)) {
    const jars = unzipSync(await download(`trino-${name}`, 'zip'), {
      filter: entry => entry.name.endsWith('.jar')
    });
    fs.mkdirSync(path.join(PLUGINS, name), { recursive: true });
    for (const [jar, bytes] of Object.entries(jars))
      fs.writeFileSync(path.join(PLUGINS, name, path.basename(jar)), bytes);
  }
  fs.writeFileSync(stamp, '');
}

/** The server's archive holds the plugin that reads password files. */
function addAuthenticators() {
  const [from, to] = [path.join(SERVER, 'plugin'), PLUGINS].map(folder =>
    path.join(folder, 'password-authenticators')
  );
  if (!fs.existsSync(from)) fail(`${from} is missing, so the cluster cannot check passwords.`);
  if (!fs.existsSync(to)) fs.cpSync(from, to, { recursive: true });
}

function writeProperties(file, properties) {
  fs.mkdirSync(path.dirname(file), { recursive: true });
  const lines = Object.entries(properties).map(
    ([name, value]) => `${name}=${String(value).replaceAll('\\', '/')}\n`
  );
  fs.writeFileSync(file, lines.join(''));
}

function startNode(java, folder, port, properties) {
  writeProperties(path.join(folder, 'etc', 'config.properties'), {
    'node.environment': 'test',
    'node.id': randomUUID(),
    'node.bind-ip': '127.0.0.1',
    'node.internal-address': '127.0.0.1',
    'http-server.http.port': port,
    'http-server.log.enabled': false,
    'plugin.dir': PLUGINS,
    'internal-communication.shared-secret': SHARED_SECRET,
    // The default of a minute suits a network, where a worker may only be slow.
    'query.remote-task.max-error-duration': '10s',
    'exchange.max-error-duration': '10s',
    'query.max-memory-per-node': '3GB',
    ...properties
  });
  for (const [name, catalogue] of Object.entries(CATALOGUES))
    writeProperties(path.join(folder, 'etc', 'catalog', `${name}.properties`), catalogue);
  const log = fs.openSync(path.join(folder, 'log'), 'a');
  const flags = [
    '-Xmx5G',
    '-XX:+UseG1GC',
    '-Dconfig=etc/config.properties',
    '-Dfile.encoding=UTF-8'
  ];
  const args = [...flags, '-cp', path.join(SERVER, 'lib', '*'), 'io.trino.server.TrinoServer'];
  const child = spawn(java, args, { cwd: folder, stdio: ['ignore', log, log] });
  process.once('exit', () => child.kill('SIGKILL'));
  return {
    async kill() {
      if (child.kill('SIGKILL')) await once(child, 'exit');
    },
    check() {
      if (child.exitCode !== null)
        fail(`Trino stopped:\n${fs.readFileSync(path.join(folder, 'log'), 'utf8').slice(-4000)}`);
    }
  };
}

/** A statement's rows, without our own client. */
async function ask(url, statement) {
  const headers = { 'X-Trino-User': 'owner' };
  const rows = [];
  let response = await fetch(`${url}/v1/statement`, { method: 'POST', headers, body: statement });
  for (;;) {
    if (!response.ok) throw new Error(`Trino answered ${response.status}`);
    const page = await response.json();
    if (page.error) throw new Error(page.error.message);
    rows.push(...(page.data ?? []));
    if (!page.nextUri) return rows;
    response = await fetch(page.nextUri, { headers });
  }
}

/** The coordinator's settings for TLS and a password file, and what a client needs for them. */
async function secure(folder) {
  const file = (name, text) => {
    fs.mkdirSync(path.join(folder, 'etc'), { recursive: true });
    fs.writeFileSync(path.join(folder, 'etc', name), text, { mode: 0o600 });
    return path.join(folder, 'etc', name);
  };
  const { key, cert } = selfSigned();
  const [user, password, salt, port] = ['reader', randomUUID(), randomBytes(16), await freePort()];
  const hash = pbkdf2Sync(password, salt, ITERATIONS, 32, 'sha1').toString('hex');
  writeProperties(path.join(folder, 'etc', 'password-authenticator.properties'), {
    'password-authenticator.name': 'file',
    'file.password-file': file(
      'password.db',
      `${user}:${ITERATIONS}:${salt.toString('hex')}:${hash}\n`
    )
  });
  return {
    access: { url: `https://127.0.0.1:${port}`, user, password, authority: file('ca.pem', cert) },
    properties: {
      'http-server.https.enabled': true,
      'http-server.https.port': port,
      'http-server.https.keystore.path': file('server.pem', key + cert),
      'http-server.authentication.type': 'PASSWORD',
      'http-server.authentication.allow-insecure-over-http': true
    }
  };
}

async function startCluster() {
  const java = findJava();
  await install();
  addAuthenticators();
  const folder = fs.mkdtempSync(path.join(os.tmpdir(), 'liquer-trino-'));
  const port = await freePort();
  const url = `http://127.0.0.1:${port}`;
  const tls = await secure(path.join(folder, 'coordinator'));
  const coordinator = startNode(java, path.join(folder, 'coordinator'), port, {
    ...tls.properties,
    coordinator: true,
    'node-scheduler.include-coordinator': false,
    'discovery.uri': url
  });
  let worker;
  async function startWorker() {
    const own = await freePort();
    const properties = { coordinator: false, 'discovery.uri': url };
    worker = startNode(java, path.join(folder, 'worker'), own, properties);
    const listing =
      "SELECT http_uri FROM system.runtime.nodes WHERE state = 'active' AND NOT coordinator";
    for (const limit = Date.now() + 1000 * START_SECONDS; Date.now() < limit; await sleep(1000)) {
      [coordinator, worker].forEach(node => node.check());
      const active = await ask(url, listing).catch(() => []);
      if (active.join() === `http://127.0.0.1:${own}`) return;
    }
    fail(`The worker did not join in ${START_SECONDS} s.`);
  }
  await startWorker();
  process.once('exit', () => fs.rmSync(folder, { recursive: true, force: true, maxRetries: 5 }));
  return {
    url,
    secure: tls.access,
    startWorker,
    killWorker: () => worker.kill(),
    stop: () => Promise.all([worker.kill(), coordinator.kill()])
  };
}

module.exports = { ask, startCluster };
