// What every host runs: a read, a wrong value, a warning and a notice with the default handlers, a logged secret, an
// override, a write and a watch. It takes its modules as arguments, so that each host can load them in its own way.
module.exports = async function scenario(
  { createConfig, edit, override, validate, watch },
  z,
  { location, ...options },
) {
  const db = z.object({ host: z.string(), port: z.number(), pass: z.string(), job: z.string() });
  const open = (profile) => createConfig(location, { ...options, profile, schemas: { db } });
  const refusal = ({ name, code }) => `${name} ${code}`;
  const config = open();
  const lines = [config.db.host];

  try {
    validate(open('wrong'));
  } catch (error) {
    lines.push(`${refusal(error)} ${/db\.wrong\.yaml:\d+:\d+/.exec(error.message)}`);
  }
  validate(config);
  console.log('logged', config.db, config);

  const undo = override(config, { db: { port: 2 } });
  lines.push(config.db.port);
  undo();

  let watcher;
  try {
    watcher = await watch(config);
  } catch (error) {
    lines.push(refusal(error));
  }
  try {
    // Another config makes the change, so only the watcher can bring it to this one.
    const port = config.db.port + 1;
    const changed = watcher && new Promise((resolve) => watcher.subscribe('db.port', resolve));
    edit(open(), 'db', (file) => file.set('port', port));
    // A watcher does not keep the process alive, so this timer does.
    const alive = setInterval(() => undefined, 1000);
    await changed;
    clearInterval(alive);
    lines.push(config.db.port === port ? 'written and watched' : 'written');
  } catch (error) {
    lines.push(refusal(error));
  }
  await watcher?.close();
  return lines.join('; ');
};
