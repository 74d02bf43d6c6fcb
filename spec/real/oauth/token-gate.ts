import { once } from 'node:events';
import { createServer } from 'node:http';
import { text } from 'node:stream/consumers';

/** A token endpoint in front of `answer(form)`, which can hold back one answer. */
export async function startTokenGate(answer) {
  let hold;
  const server = createServer(async (request, response) => {
    const { status = 200, body } = await answer(new URLSearchParams(await text(request)));
    const held = hold;
    hold = undefined;
    if (held) await new Promise(held);
    response.writeHead(status, { 'Access-Control-Allow-Origin': '*' }).end(JSON.stringify(body));
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');

  return {
    tokenURL: `http://127.0.0.1:${server.address().port}`,
    /** Resolves once the next answer is ready, with the function that lets it through. */
    holdNext: () => new Promise((resolve) => (hold = resolve)),
    close() {
      server.close();
      server.closeAllConnections();
    },
  };
}

/** An `answer` that asks a real token endpoint. */
export const forwardTo = (tokenURL) => async (body) => {
  const response = await fetch(tokenURL, { method: 'POST', body });
  return { status: response.status, body: await response.json() };
};
