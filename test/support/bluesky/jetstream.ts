import { once } from 'node:events';
import { createServer } from 'node:http';
import * as zstd from '@bokuweb/zstd-wasm';
import { WebSocketServer } from 'ws';

const NONSENSE = ['{"did":', '[]', '{"kind":"commit","did":7}', '<html>'];
const V2 = '/xrpc/network.bsky.jetstream.';
const DICTIONARY = {
  id: '7',
  bytes: Buffer.from('{"$type":"message","payload":{"collection":"app.bsky.feed.post"'),
};

/**
 * One Jetstream host on loopback. `events` is the history that a cursor replays, which hosts can share.
 * Faults: `down` and `429` hang up and refuse, `silent` stays connected and says nothing, `slow` is a second
 * late, and `nonsense` puts unreadable frames between the events. `early` replays all its history for any
 * cursor, as Bluesky's server does within a segment, and `oversized` ignores `maxMessageSizeBytes`.
 * `uncompressed` refuses deflate, and with `no-dictionary` v2 cannot be read compressed. Its zstd needs a client
 * in this process, whose `init` it shares: the library does not survive a second.
 */
export async function startJetstream(events = [], port = 0) {
  const server = createServer(({ url }, response) => {
    if (url !== `${V2}getZstdDictionary` || fault === 'no-dictionary') return response.writeHead(404).end();
    response.writeHead(200, { 'x-zstd-dictionary-id': DICTIONARY.id }).end(DICTIONARY.bytes);
  });
  const sockets = new WebSocketServer({ noServer: true, perMessageDeflate: true });
  let fault = null;

  function send(socket, event) {
    if (fault === 'silent' || !socket.filter || !passes(event, socket.filter)) return;
    if (fault === 'nonsense') socket.send(NONSENSE[event.time_us % NONSENSE.length]);
    const json = JSON.stringify(socket.isV2 ? v2Frame(event) : event);
    const frame = socket.isZstd
      ? zstd.compressUsingDict(zstd.createCCtx(), Buffer.from(json), DICTIONARY.bytes)
      : json;
    if (fault !== 'oversized' && json.length > (socket.filter.maxMessageSizeBytes || Infinity)) return;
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
      wantedCollections: params.getAll(socket.isV2 ? 'collections' : 'wantedCollections'),
      wantedDids: params.getAll(socket.isV2 ? 'dids' : 'wantedDids'),
      maxMessageSizeBytes: Number(params.get('maxMessageSizeBytes')),
    });
  }

  const subscriptions = [];
  server.on('upgrade', (request, stream, head) => {
    stream.on('error', () => {});
    if (fault === 'down') return stream.destroy();
    if (fault === '429') return stream.end('HTTP/1.1 429 Too Many Requests\r\n\r\n');
    const { pathname, searchParams } = new URL(request.url, 'ws://host');
    const isV2 = pathname.startsWith(V2);
    if (isV2 && /wanted|requireHello/.test(request.url))
      return stream.end('HTTP/1.1 400 Bad Request\r\n\r\n');
    if (isV2 || fault === 'uncompressed') delete request.headers['sec-websocket-extensions'];
    const isZstd = searchParams.get('zstdDictionary') === DICTIONARY.id;
    subscriptions.push(searchParams);
    sockets.handleUpgrade(request, stream, head, (socket) =>
      subscribe(Object.assign(socket, { isV2, isZstd }), searchParams),
    );
  });
  await once(server.listen(port, '127.0.0.1'), 'listening');

  function hangUp() {
    for (const socket of sockets.clients) socket.terminate();
  }

  return {
    url: `ws://127.0.0.1:${server.address().port}/subscribe`,
    v2Url: `ws://127.0.0.1:${server.address().port}${V2}subscribeEvents`,
    /** How each open connection is compressed. */
    compression: () => [...sockets.clients].map(({ isZstd, extensions }) => (isZstd ? 'zstd' : extensions)),
    ping() {
      for (const socket of sockets.clients) socket.ping();
    },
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
      server.closeAllConnections();
      await once(server.close(), 'close');
    },
  };
}

function v2Frame({ did, kind, time_us, commit, ...rest }) {
  const time = new Date(time_us / 1000).toISOString().replace('Z', `${`${time_us}`.slice(-3)}Z`);
  const $type = `network.bsky.jetstream.subscribeEvents#${kind}`;
  return { $type: 'message', payload: { $type, did, time, ...commit, ...rest } };
}

function passes({ did, commit }, { wantedDids = [], wantedCollections = [] }) {
  const names = (wanted) =>
    wanted.endsWith('.*') ? commit.collection.startsWith(wanted.slice(0, -1)) : wanted === commit.collection;
  if (wantedDids.length > 0 && !wantedDids.includes(did)) return false;
  return !commit || wantedCollections.length === 0 || wantedCollections.some(names);
}
