// Runs inside the project that holds etcd3. For 1 and for 100 followers, prints the milliseconds from each write until all
// of them have it: bare etcd3 watches, and configs of the benchmark's 200 keys.
import { Etcd3 } from 'etcd3';
import { createConfig, fetchSources, watch } from 'yamlfold';
import { etcd } from 'yamlfold/etcd';

const [hosts, rounds] = process.argv.slice(2);
const [writer, reader] = [new Etcd3({ hosts }), new Etcd3({ hosts })];

const FOLLOWERS = {
  async bare(prefix, heard) {
    const watcher = await reader.watch().prefix(prefix).create();
    watcher.on('put', ({ value }) => heard(Number(value)));
    return () => watcher.cancel();
  },
  async yamlfold(prefix, heard) {
    const config = createConfig('conf', { sources: [etcd(reader, { prefix })] });
    await fetchSources(config);
    const watcher = await watch(config);
    watcher.subscribe('s0.g3.k4', () => heard(config.s0.g3.k4));
    return () => watcher.close();
  },
};

async function measure(kind, count) {
  const prefix = `/${kind}-${count}/`;
  let onValue;
  const stops = [];
  while (stops.length < count) stops.push(await FOLLOWERS[kind](prefix, (value) => onValue(value)));
  const times = [];
  // The first rounds wait for the watches to connect, and do not count.
  for (let round = -3; round < rounds; round++) {
    let left = count;
    const all = new Promise((resolve) => (onValue = (value) => value === round && --left === 0 && resolve()));
    const start = performance.now();
    await Promise.all([writer.put(`${prefix}s0/g3/k4`).value(round), all]);
    if (round >= 0) times.push(performance.now() - start);
  }
  await Promise.all(stops.map((stop) => stop()));
  return times;
}

const rows = [];
for (const count of [1, 100]) rows.push([count, await measure('bare', count), await measure('yamlfold', count)]);
console.log(JSON.stringify(rows));
process.exit();
