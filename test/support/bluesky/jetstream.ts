import { once } from 'node:events';
import { createServer } from 'node:http';
import { WebSocketServer } from 'ws';

const NONSENSE = ['{"did":', '[]', '{"kind":"commit","did":7}', '<html>'];

/**
 * One Jetstream host on loopback. `events` is the history that a cursor replays, which hosts can share.
 * Faults: `down` and `429` hang up and refuse, `silent` stays connected and says nothing, `slow` is a second
 * late, and `nonsense` puts unreadable frames between the events. `early` replays all its history for any
 * cursor, as Bluesky's server does within a segment, and `oversized` ignores `maxMessageSizeBytes`.
 */
export async function startJetstream(events = [], port = 0) {
  const server = createServer();
  const sockets = new WebSocketServer({ noServer: true });
  let fault = null;

  function send(socket, event) {
    if (fault === 'silent' || !socket.filter || !passes(event, socket.filter)) return;
    if (fault === 'nonsense') socket.send(NONSENSE[event.time_us % NONSENSE.length]);
    const frame = JSON.stringify(event);
    if (fault !== 'oversized' && frame.length > (socket.filter.maxMessageSizeBytes || Infinity)) return;
    if (fault === 'slow') setTimeout(() => socket.send(frame), 1000);
    else socket.send(frame);
  }

  function subscribe(socket, params) {
    const start = (filter) => {
      const isFirst = !socket.filter;
      socket.filter = filter;
      if (!isFirst || !params.has('cursor')) return;
      const cursor = fault === 'early' ? 0 : Number(params.get('cursor'));
      for (const event of events) if (event.time_us >= cursor) send(socket, event);
    };
    socket.on('error', () => {}).on('message', (frame) => start(JSON.parse(frame).payload));
    if (params.has('requireHello')) return;
    start({
      wantedCollections: params.getAll('wantedCollections'),
      wantedDids: params.getAll('wantedDids'),
      maxMessageSizeBytes: Number(params.get('maxMessageSizeBytes')),
    });
  }

  const subscriptions = [];
  server.on('upgrade', (request, stream, head) => {
    stream.on('error', () => {});
    if (fault === 'down') return stream.destroy();
    if (fault === '429') return stream.end('HTTP/1.1 429 Too Many Requests\r\n\r\n');
    const { searchParams } = new URL(request.url, 'ws://host');
    subscriptions.push(searchParams);
    sockets.handleUpgrade(request, stream, head, (socket) => subscribe(socket, searchParams));
  });
  await once(server.listen(port, '127.0.0.1'), 'listening');

  function hangUp() {
    for (const socket of sockets.clients) socket.terminate();
  }

  return {
    url: `ws://127.0.0.1:${server.address().port}/subscribe`,
    /** The query of every connection so far. */
    subscriptions,
    listeners: () => sockets.clients.size,
    broadcast(event) {
      for (const socket of sockets.clients) send(socket, event);
    },
    /** Null mends it. A host that was silent or slow then hangs up, so that order is kept and nothing skipped. */
    fault(kind) {
      if (['down', '429'].includes(kind) || ['silent', 'slow'].includes(fault)) hangUp();
      fault = kind;
    },
    async stop() {
      hangUp();
      await once(server.close(), 'close');
    },
  };
}

function passes({ did, commit }, { wantedDids = [], wantedCollections = [] }) {
  const names = (wanted) =>
    wanted.endsWith('.*') ? commit.collection.startsWith(wanted.slice(0, -1)) : wanted === commit.collection;
  if (wantedDids.length > 0 && !wantedDids.includes(did)) return false;
  return !commit || wantedCollections.length === 0 || wantedCollections.some(names);
}
