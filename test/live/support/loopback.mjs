// Loaded into a Node server, which would listen on every interface, reach other hosts and look names up in the DNS.
import dns from 'node:dns/promises';
import { syncBuiltinESMExports } from 'node:module';
import net from 'node:net';

/** For a server that would also try the ports of other programs on this machine. */
const { ONLY_PORT } = process.env;

const { listen } = net.Server.prototype;
net.Server.prototype.listen = function (port, ...rest) {
  const callbacks = rest.filter((argument) => typeof argument === 'function');
  return listen.call(this, Number(port?.port ?? port) || 0, '127.0.0.1', ...callbacks);
};
const { connect } = net.Socket.prototype;
net.Socket.prototype.connect = function (...args) {
  const [first, second] = args.flat();
  const host = first.host ?? (typeof second === 'string' ? second : 'localhost');
  const isAllowedPort = !ONLY_PORT || ONLY_PORT === `${first.port ?? first}`;
  if (isAllowedPort && ['localhost', '127.0.0.1', '::1'].includes(host)) return connect.apply(this, args);
  return this.destroy(new Error(`${host} is not on this machine`));
};
dns.resolveTxt = (name) => Promise.reject(new Error(`${name} is not on this machine`));
syncBuiltinESMExports();
