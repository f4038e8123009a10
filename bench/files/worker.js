// Loads one file and takes a group mean, in this new process. Prints the figures as JSON.
const lq = require('../../lib');

async function main(file, key, value) {
  const engine = lq.createEngine();
  // As for the peers, the library is loaded and the database started before the clock does.
  await (await lq.DataFrame.from([{ one: 1 }])).rows();
  const [start, cpu] = [performance.now(), process.cpuUsage()];
  const means = await engine.evaluate(
    `from ${file} | filter ${key} is not null | summarize mean = mean(${value}) by ${key}`
  );
  const answer = (await means.get().rows()).map(row => row.mean);
  const [ms, { user, system }] = [performance.now() - start, process.cpuUsage(cpu)];
  console.log(
    JSON.stringify({
      ms,
      cpu: (user + system) / 1000,
      memory: process.resourceUsage().maxRSS / 1024,
      answer
    })
  );
}

main(...process.argv.slice(2));
