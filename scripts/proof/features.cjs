// Uses each part of the package once. The install check runs it in every runtime and bundle.
module.exports = async function features(yamlfold, fs) {
  const { ConfigError, createConfig, edit, explain, watch, withOverrides } = yamlfold;
  const dir = fs.mkdtempSync('scratch-');
  fs.writeFileSync(`${dir}/db.yaml`, 'port: 1 # kept\nurl: x:${db.port}\n');
  fs.writeFileSync(`${dir}/.env`, 'APP_DB__PASS=hidden');
  const options = { interpolate: true, cache: `${dir}/.cache`, env: { prefix: 'APP', files: `${dir}/.env` } };
  const config = createConfig(dir, options);
  const seen = [config.db.url, createConfig(dir, options).db.url, explain(config, 'db.pass')[0].value];

  seen.push(await withOverrides(config, { db: { port: 2 } }, () => Promise.resolve().then(() => config.db.url)));
  edit(config, 'db', (file) => file.set('port', 3), { to: 'base' });
  seen.push(fs.readFileSync(`${dir}/db.yaml`, 'utf8').split('\n')[0]);

  const watcher = await watch(config);
  const deadline = setTimeout(() => process.exit(1), 20_000);
  const changed = new Promise((resolve) => watcher.subscribe('db.url', resolve));
  fs.writeFileSync(`${dir}/db.local.yaml`, 'port: 4');
  seen.push(await changed);
  clearTimeout(deadline);
  await watcher.close();

  try {
    edit(config, 'db', (file) => file.set('port.x', 1));
  } catch (error) {
    seen.push(error instanceof ConfigError && error.code);
  }
  return seen.join();
};
module.exports.expected = 'x:1,x:1,[redacted],x:2,port: 3 # kept,x:4,WRITE';
