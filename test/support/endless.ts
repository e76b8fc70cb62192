import { pipeline, Readable } from 'node:stream';

/** Answers with JSON that never ends, until the client hangs up. */
export function sendEndlessly(response) {
  const spaces = Buffer.alloc(65_536, ' ');
  const body = new Readable({ read: () => body.push(spaces) });
  pipeline(body, response.setHeader('content-type', 'application/json'), () => {});
}
