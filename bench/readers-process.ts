// Readers who ask again as soon as they are answered. They use bare sockets: with Node's HTTP client, the client
// would be slower than the servers that it measures.
import { connect } from 'node:net';

const [address = '', connections, headers] = process.argv.slice(2);
const { hostname, port, host } = new URL(address);
const path = address.slice(`http://${host}`.length);
let [asked, answered] = [0, 0];

for (let opened = 0; opened < Number(connections); opened++) {
  const socket = connect(Number(port), hostname);
  const ask = (): boolean =>
    socket.write(
      `GET ${path.replace('N', `${1 + (asked++ % 40)}`)} HTTP/1.1\r\nHost: ${host}\r\n${headers}\r\n`,
    );
  /** The bytes still to come of the answer. A chunked one has no length, and ends with an empty chunk. */
  let left = 0;
  socket.on('connect', ask).on('data', (bytes: Buffer) => {
    if (left === 0) {
      const head = bytes.toString('latin1', 0, bytes.indexOf('\r\n\r\n') + 4);
      if (!head.startsWith('HTTP/1.1 200')) throw new Error(`${address} answered ${head}`);
      left = head.length + Number(/content-length: (\d+)/i.exec(head)?.[1] ?? Number.POSITIVE_INFINITY);
    }
    left -= bytes.length;
    if (left > 0 && bytes.toString('latin1', bytes.length - 5) !== '0\r\n\r\n') return;
    left = 0;
    answered++;
    ask();
  });
}
process.on('message', () => process.send?.(answered));
process.on('disconnect', () => process.exit());
process.send?.(answered);
