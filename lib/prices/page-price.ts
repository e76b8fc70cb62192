import { Parser } from 'htmlparser2';
import { type Money, parseMoney } from './money.ts';

/** With `from`, it is the lowest of several. */
export type PagePrice = Money & { from?: true };

type Node = Record<string, unknown>;

interface Markup {
  nodes: Node[];
  /** The first value of each `<meta>`. */
  metas: Map<string, string>;
}

/** A price, and the addresses of the variant and the offer that it is for. */
interface Offer {
  price: PagePrice;
  urls: unknown[];
}

/** As in browsers. The parser's cost for each tag grows with its depth. */
const DEEPEST_TAG = 512;
const DEEPEST_JSON = 8;
/** Far more than any watch has. Reading one is slow, and no page may hold up the process. */
const MAX_OFFERS = 5000;
const NOT_THE_PRICE = /ListPrice|Strikethrough|MSRP|SRP|MinimumAdvertised|Installment|Subscription/;

/** The price of the product that a page is about, from its JSON-LD or else its Open Graph tags. Never a guess. */
export function priceOnPage(html: string, page: URL): PagePrice | null {
  const { nodes, metas } = readMarkup(html);
  const meta = (name: string): string | undefined => metas.get(`product:${name}`) ?? metas.get(`og:${name}`);
  const currency = meta('price:currency');
  const offersOf = offerReader(nodes, currency);
  const prices = ownProducts(nodes, page, metas.get('og:title') ?? metas.get('title') ?? '').flatMap(
    (product) => priceAmong(offersOf(product), page) ?? [],
  );
  const [first] = prices;
  if (first && prices.every(({ value, currency }) => value === first.value || currency !== first.currency))
    return first;
  return (
    parseMoney(meta('sale_price:amount'), meta('sale_price:currency') ?? currency) ??
    parseMoney(meta('price:amount'), currency)
  );
}

function readMarkup(html: string): Markup {
  const markup: Markup = { nodes: [], metas: new Map() };
  const note = (name = '', value = ''): unknown => markup.metas.has(name) || markup.metas.set(name, value);
  let [depth, text, isJson] = [0, '', false];
  const parser = new Parser({
    onopentag(tag, { type = '', property, name, content }): void {
      if (++depth > DEEPEST_TAG) parser.pause();
      if (tag === 'meta') note((property ?? name)?.toLowerCase(), content);
      [text, isJson] = ['', tag === 'script' && /^\s*application\/ld\+json/i.test(type)];
    },
    ontext(piece): void {
      text += piece;
    },
    onclosetag(tag): void {
      depth--;
      if (tag === 'title') note('title', text);
      if (tag === 'script' && isJson) collect(parseJson(text), markup.nodes);
    },
  });
  parser.end(html);
  return markup;
}

/** Shops leave line breaks in their strings, and comments or CDATA marks around the whole. */
function parseJson(script: string): unknown {
  const json = script.replace(/<!\[CDATA\[|\]\]>/g, '').replace(/\p{Cc}/gu, ' ');
  try {
    return JSON.parse(
      json.slice(json.search(/[[{]/), Math.max(json.lastIndexOf('}'), json.lastIndexOf(']')) + 1),
    );
  } catch {
    return undefined;
  }
}

/** What the page itself speaks of. Related products and lists hang elsewhere. */
function collect(json: unknown, nodes: Node[], depth = 0): void {
  if (depth > DEEPEST_JSON || typeof json !== 'object' || json === null) return;
  const node = json as Node;
  if (!Array.isArray(json)) nodes.push(node);
  for (const inner of Array.isArray(json) ? json : [node['@graph'], node.mainEntity])
    collect(inner, nodes, depth + 1);
}

const listOf = (value: unknown): unknown[] => (Array.isArray(value) ? value : [value]);
const textOf = (value: unknown): string => (typeof value === 'string' ? value : '');
const objectsIn = (value: unknown): Node[] =>
  listOf(value).filter((each): each is Node => typeof each === 'object' && each !== null);

function hasType(node: Node, pattern: RegExp): boolean {
  return listOf(node['@type']).some((type) => pattern.test(textOf(type)));
}

/** The same path, and no other variant. With `exactly`, it must name the page's variant. */
function isAddressOf(page: URL, address: unknown, exactly = false): boolean {
  const url = textOf(address) && URL.parse(textOf(address), page.href);
  if (!url || url.pathname.replace(/\/$/, '') !== page.pathname.replace(/\/$/, '')) return false;
  const asked = [...url.searchParams];
  return exactly
    ? asked.every(([name, value]) => page.searchParams.get(name) === value)
    : asked.every(([name, value]) => (page.searchParams.get(name) ?? value) === value);
}

/** Of a page's products, those that it is about: the only one, or by their address, or by the page's title. */
function ownProducts(nodes: Node[], page: URL, title: string): Node[] {
  const all = nodes.filter((node) => hasType(node, /\b(?:Individual)?Product(?:Group|Model)?$/));
  const hasGroup = all.some((node) => hasType(node, /ProductGroup$/));
  const products = all.filter((node) => !hasGroup || !(node.isVariantOf ?? node.inProductGroupWithID));
  const nameOf = ({ name }: Node): string => textOf(name).trim().toLowerCase();
  if (new Set(products.map(nameOf)).size === 1) return products;
  const addressed = products.filter(({ url, offers }) =>
    [url, ...objectsIn(offers).map((offer) => offer.url)].some((each) => isAddressOf(page, each)),
  );
  const heading = title.slice(0, 300).toLowerCase();
  const titled = (addressed.length > 0 ? addressed : products).filter((each) =>
    heading.includes(nameOf(each)),
  );
  const longest = titled.reduce((most, each) => Math.max(most, nameOf(each).length), 1);
  const named = titled.filter((each) => nameOf(each).length === longest);
  return named.length > 0 ? named : addressed;
}

/** Gives a function from a product to its offers and its variants'. */
function offerReader(nodes: Node[], pageCurrency: unknown): (product: Node) => Offer[] {
  const byId = new Map<unknown, Node>(
    nodes.flatMap((node) => (node['@id'] && node['@type'] ? [[node['@id'], node]] : [])),
  );
  const followed = new Set<unknown>();
  let count = 0;
  /** A reference is followed once, so that no page can make the work multiply. */
  const resolve = (value: unknown): Node[] =>
    objectsIn(value).map((node) => {
      if (++count > MAX_OFFERS) throw new Error(`has over ${MAX_OFFERS} offers and variants`);
      const id = node['@id'];
      if (followed.has(id) || !byId.has(id)) return node;
      followed.add(id);
      return { ...byId.get(id), ...node };
    });

  function priceOf(offer: Node): PagePrice | null {
    const currency = offer.priceCurrency ?? pageCurrency;
    const specified = resolve(offer.priceSpecification).filter(
      (each) =>
        !NOT_THE_PRICE.test(textOf(each.priceType) + textOf(each.priceComponentType)) &&
        !(each.validForMemberTier ?? each.billingDuration) &&
        !hasType(each, /Charge/),
    );
    const exact = [offer, ...specified]
      .map(({ price, priceCurrency }) => parseMoney(price, priceCurrency ?? currency))
      .find(Boolean);
    const [low, high] = [offer.lowPrice, offer.highPrice].map((price) => parseMoney(price, currency));
    return exact ?? (low && high && high.value > low.value ? { ...low, from: true } : (low ?? high ?? null));
  }

  const offersIn = (value: unknown, urls: unknown[], depth = 0): Offer[] =>
    resolve(value).flatMap((offer) => {
      const inner = depth === 0 ? offersIn(offer.offers, urls, 1) : [];
      const price = priceOf(offer);
      return inner.length > 0 || !price ? inner : { price, urls: [offer.url, ...urls] };
    });

  return (product) => {
    const ofVariants = resolve(product.hasVariant).flatMap(({ offers, url }) => offersIn(offers, [url]));
    return ofVariants.length > 0 ? ofVariants : offersIn(product.offers, []);
  };
}

/** That of the variant which the address names, or else the lowest in the first currency. */
function priceAmong(offers: Offer[], page: URL): PagePrice | undefined {
  const named = offers.filter(({ urls }) => isAddressOf(page, urls.find(Boolean), true));
  const prices = (named.length > 0 ? named : offers).map(({ price }) => price);
  const sorted = prices
    .filter(({ currency }) => currency === prices[0]?.currency)
    .sort((a, b) => a.value - b.value);
  const [lowest] = sorted;
  return lowest && lowest.value !== sorted.at(-1)?.value ? { ...lowest, from: true } : lowest;
}
