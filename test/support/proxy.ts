import { once } from 'node:events';
import { createServer, request as forward } from 'node:http';

/**
 * A bad network in front of a server. `requests` lists `METHOD /path`. Each of these acts once:
 * `cutAfter(text)` breaks the connection behind the event that holds `text`, and `loseAnswer(pattern)` lets a
 * matching request through and drops its answer. While `down` is set nothing passes, and a
 * request that matches `retired` gets the answer that Letta documents for a route that its Cloud has retired.
 */
export async function startProxy(target) {
  const cuts = [];
  const losses = [];
  const proxy = {
    down: false,
    requests: [],
    cutAfter: (text) => cuts.push(text),
    loseAnswer: (pattern) => losses.push(pattern),
  };
  const takeFirst = (list, matches) => list.length > 0 && matches(list[0]) && list.shift();

  const server = createServer((request, response) => {
    const line = `${request.method} ${request.url.split('?')[0]}`;
    proxy.requests.push(line);
    if (proxy.down) return request.socket.destroy();
    if (proxy.retired?.test(line)) {
      const detail = 'This API route is deprecated and no longer supported on the Letta API.';
      return response.writeHead(400, { 'content-type': 'application/json' }).end(JSON.stringify({ detail }));
    }
    const isLost = takeFirst(losses, (pattern) => pattern.test(line));
    const { method, headers } = request;
    const upstream = forward(target + request.url, { method, headers, agent: false }, (answer) => {
      if (isLost) return request.socket.destroy();
      response.writeHead(answer.statusCode, answer.headers);
      answer.setEncoding('utf8').on('error', () => response.destroy());
      answer.on('end', () => request.socket.writableEnded || response.end());
      answer.on('data', (chunk) => {
        for (const event of chunk.split(/(?<=\n\n)/)) {
          if (request.socket.writableEnded) return;
          response.write(event);
          if (!takeFirst(cuts, (text) => event.includes(text))) continue;
          request.socket.uncork();
          request.socket.end();
        }
      });
    });
    response.on('close', () => upstream.destroy());
    request.pipe(upstream.on('error', () => response.destroy()));
  }).listen(0, '127.0.0.1');
  await once(server, 'listening');

  async function stop() {
    server.close().closeAllConnections();
    await once(server, 'close');
  }
  return Object.assign(proxy, { url: `http://127.0.0.1:${server.address().port}`, stop });
}
