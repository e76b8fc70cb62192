import { expect, onTestFinished, test } from 'vitest';
import { startProduct } from '../support/product.ts';

async function gallery(env) {
  const product = await startProduct({ RATE_LIMIT_PER_MINUTE: '2', ...env }, { role: 'web' });
  onTestFinished(() => product.stop());
  const feed = (headers) => fetch(`${product.galleryUrl}/rss.xml`, { headers });
  async function statusesFor(...forwardedFor) {
    const statuses = [];
    for (const hops of forwardedFor) statuses.push((await feed({ 'x-forwarded-for': hops })).status);
    return statuses;
  }
  return { feed, statusesFor };
}

test('past the rate limit a visitor is told how long to wait, whatever address they claim', async () => {
  const { feed, statusesFor } = await gallery();
  expect(await statusesFor('192.0.2.1', '192.0.2.2', '192.0.2.3')).toEqual([200, 200, 429]);
  const refusal = await feed();
  const seconds = refusal.headers.get('retry-after');
  expect((await refusal.json()).error).toContain(`2 requests a minute. Try again in ${seconds} s.`);
});

test('behind a trusted proxy each visitor has a rate of their own, and links use the public origin', async () => {
  const { feed, statusesFor } = await gallery({ TRUSTED_PROXIES: '1' });
  const [ann, bob] = ['192.0.2.1', '192.0.2.2'];
  expect(await statusesFor(ann, ann, `${bob}, ${ann}`, bob)).toEqual([200, 200, 429, 200]);
  expect(await statusesFor('192.0.2.3:50001', '192.0.2.3:50002', '192.0.2.3')).toEqual([200, 200, 429]);
  expect(await statusesFor('[2001:db8::1]:50001', '2001:db8::1', '[2001:db8::1]')).toEqual([200, 200, 429]);
  const proxied = await feed({ 'x-forwarded-host': 'watches.example.com', 'x-forwarded-proto': 'https' });
  expect(await proxied.text()).toContain('<link>https://watches.example.com');
});
