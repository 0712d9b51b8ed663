import { fork } from 'node:child_process';
import { on } from 'node:events';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { onTestFinished } from 'vitest';
import { ROOT } from './process.js';

/** The real yaml-language-server, as an editor would talk to it about files in `dir`. */
export async function languageServer(dir, settings) {
  const server = fork(join(ROOT, 'node_modules/yaml-language-server/bin/yaml-language-server'), ['--node-ipc'], {
    execArgv: [],
  });
  onTestFinished(() => void server.kill());
  const send = (message) => server.send({ jsonrpc: '2.0', ...message });
  const next = async (isWanted) => {
    for await (const [message] of on(server, 'message')) if (isWanted(message)) return message;
  };
  let count = 0;
  const request = async (method, params) => {
    const id = ++count;
    send({ id, method, params });
    return (await next((message) => message.id === id && !message.method)).result;
  };
  // With its schema stores off, the server asks nothing of the network.
  const yaml = {
    validate: true,
    completion: true,
    schemaStore: { enable: false },
    kubernetesCRDStore: { enable: false },
    ...settings,
  };
  server.on('message', ({ id, method, params }) => {
    if (id === undefined || !method) return;
    send({
      id,
      result:
        method === 'workspace/configuration'
          ? params.items.map(({ section }) => (section === 'yaml' ? yaml : {}))
          : null,
    });
  });
  await request('initialize', {
    rootUri: pathToFileURL(dir).href,
    capabilities: { workspace: { configuration: true } },
  });
  send({ method: 'initialized', params: {} });

  const open = async (text) => {
    const uri = pathToFileURL(join(dir, `open${++count}.yaml`)).href;
    send({ method: 'textDocument/didOpen', params: { textDocument: { uri, languageId: 'yaml', version: 1, text } } });
    return (await next(({ method, params }) => method === 'textDocument/publishDiagnostics' && params.uri === uri))
      .params;
  };
  return {
    problems: async (text) => (await open(text)).diagnostics.map(({ message }) => message),
    async completions(text) {
      const lines = text.split('\n');
      const position = { line: lines.length - 1, character: lines.at(-1).length };
      const { items } = await request('textDocument/completion', {
        textDocument: { uri: (await open(text)).uri },
        position,
      });
      return items.map(({ label }) => label);
    },
  };
}
