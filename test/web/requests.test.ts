import { once } from 'node:events';
import { request } from 'node:http';
import { text } from 'node:stream/consumers';
import { afterAll, expect, onTestFinished, test } from 'vitest';
import { API_KEY, startProduct } from '../support/product.ts';

const product = await startProduct();
afterAll(() => product.stop());

/** With no Content-Length the body goes in chunks. An unfinished request is left open. */
async function send(method, path, { headers, body = '', finish = true } = {}) {
  const sent = request(product.galleryUrl + path, { method, headers, agent: false });
  onTestFinished(() => sent.destroy());
  sent.on('error', () => {}).write(body);
  if (finish) sent.end();
  const [response] = await once(sent, 'response');
  return { status: response.statusCode, headers: response.headers, text: await text(response) };
}

test.each(['/about', '/console/sign-in', '/console/api/api/v1/chat', '/api/posts'])(
  'a large body for %s is refused before it ends, whether or not it states its length',
  async (path) => {
    for (const large of [{ headers: { 'content-length': 9_500_000 } }, { body: 'a'.repeat(270_000) }]) {
      expect(await send('POST', path, { ...large, finish: false })).toMatchObject({
        status: 413,
        text: expect.stringContaining('over the limit of 262144 bytes'),
      });
    }
  },
);

test('a page takes no POST', async () => {
  expect(await send('POST', '/about', { body: 'a=b' })).toMatchObject({
    status: 405,
    headers: { allow: 'GET, HEAD' },
  });
});

test('a form that is sent in chunks arrives whole', async () => {
  const headers = { 'content-type': 'application/x-www-form-urlencoded', origin: product.galleryUrl };
  const body = `padding=${'a'.repeat(200_000)}&key=${API_KEY}`;
  const answer = await send('POST', '/console/sign-in', { headers, body });
  expect(answer.headers['set-cookie']).toEqual([expect.stringMatching(/^wristcheck_session=[^;]/)]);
});

test('a client that offers an upgrade to HTTP/2 gets its answer', async () => {
  const headers = { connection: 'Upgrade, HTTP2-Settings', upgrade: 'h2c', 'http2-settings': '' };
  // Next looks for a server to listen on at its first request.
  expect((await send('GET', '/about')).status).toBe(200);
  for (const path of ['/', '/api/posts']) expect((await send('GET', path, { headers })).status).toBe(200);
});
