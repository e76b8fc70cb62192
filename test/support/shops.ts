import { once } from 'node:events';
import { createServer } from 'node:http';
import { text } from 'node:stream/consumers';
import { afterAll, beforeAll } from 'vitest';

export const ldJson = (json) => `<script type="application/ld+json">${JSON.stringify(json)}</script>`;

export const productPage = (price, priceCurrency = 'USD') =>
  ldJson({ '@type': 'Product', name: 'A watch', offers: { '@type': 'Offer', price, priceCurrency } });

/** A server on loopback for one file. `requests` lists the addresses asked for, and `open` counts those not ended. */
function useServer(server, handle) {
  const http = createServer((request, response) => {
    const url = new URL(request.url, server.url);
    server.requests.push(url);
    server.open++;
    response.on('close', () => server.open--);
    handle(url, request, response);
  });
  beforeAll(async () => {
    await once(http.listen(0, '127.0.0.1'), 'listening');
    const { port } = http.address();
    Object.assign(server, { port, url: `http://127.0.0.1:${port}`, requests: [], open: 0 });
  });
  afterAll(() => http.close().closeAllConnections());
  return server;
}

/** `shop.page(html)` gives the address of a new page. In place of HTML it takes a function of the response. */
export function useShop() {
  const pages = new Map();
  const shop = {
    page(answer, address = `${shop.url}/products/${pages.size}`) {
      pages.set(new URL(address).pathname, answer);
      return address;
    },
  };
  return useServer(shop, ({ pathname }, _request, response) => {
    const answer = pages.get(pathname);
    if (typeof answer === 'function') answer(response);
    else response.writeHead(answer ? 200 : 404, { 'content-type': 'text/html' }).end(answer);
  });
}

export const listing = (title, value, currency = 'USD') => ({
  title,
  price: { value, currency },
  condition: 'Pre-owned',
  itemWebUrl: `https://listings.example/itm/${value}`,
  seller: { username: 'a_seller' },
});

/**
 * eBay's token and search routes, as its reference describes them. `answer(response, query)` may stand in for a
 * search's, and a new `token` makes the old one expire.
 */
export function useEbay() {
  const ebay = {
    token: 'token-1',
    searches: () => ebay.requests.flatMap(({ searchParams }) => searchParams.get('q') ?? []),
    env: () => ({ EBAY_CLIENT_ID: 'app', EBAY_CLIENT_SECRET: 'cert', EBAY_API_URL: ebay.url }),
  };
  return useServer(ebay, async ({ pathname, searchParams }, request, response) => {
    const send = (status, json) => response.writeHead(status).end(JSON.stringify(json));
    const { authorization, 'x-ebay-c-marketplace-id': marketplace } = request.headers;
    if (pathname === '/identity/v1/oauth2/token') {
      const grant = new URLSearchParams(await text(request)).get('grant_type');
      return authorization === `Basic ${btoa('app:cert')}` && grant === 'client_credentials'
        ? send(200, { access_token: ebay.token, expires_in: 7200 })
        : send(401, { error: 'invalid_client' });
    }
    if (pathname !== '/buy/browse/v1/item_summary/search' || !marketplace) return send(404, {});
    if (authorization !== `Bearer ${ebay.token}`) return send(401, { errors: [{ errorId: 1001 }] });
    if (ebay.answer) return ebay.answer(response, searchParams.get('q'));
    send(200, {
      total: 42,
      itemSummaries: [
        listing('Full set, 2021', '2800.00'),
        listing('Serviced last year', '3164.50'),
        listing('From Tokyo', '410000', 'JPY'),
        listing('Head only', '2480.00'),
      ],
    });
  });
}
