import { Command } from 'commander';
import { UserError } from '../../lib/base/errors.ts';
import { refreshAllPrices, refreshPrice } from '../../lib/prices/refresh.ts';
import { type Deps, withDeps } from '../deps.ts';
import { findPost, watchIn } from '../find-post.ts';
import { type Report, report } from '../output.ts';
import { priceLine } from '../price-line.ts';

async function fetchAll(deps: Deps): Promise<Report> {
  const prices = await refreshAllPrices(deps);
  const [updated, failed] = [
    prices.filter((each) => 'price' in each),
    prices.filter((each) => 'error' in each),
  ];
  return {
    json: { prices },
    lines: [
      ...updated.map((each) => priceLine('[ok]', each)),
      `Done. ${updated.length}/${prices.length} updated, ${failed.length} errors`,
    ],
    problems: failed.map((each) => priceLine('[error]', each)),
  };
}

async function fetchOne(deps: Deps, form: string): Promise<Report> {
  const found = await findPost(deps.collection, form);
  const { id } = found;
  const watch = await watchIn(deps.collection, found);
  if (!watch) throw new UserError(`${id} shows no one watch, so it has no price.`);
  if (!watch.product_url)
    throw new UserError(
      `${id} has no product_url. Set one with: wristcheck set-override ${id} product_url URL`,
    );
  const result = { ...(await refreshPrice(watch, deps)), id };
  if ('error' in result) throw new UserError(result.error);
  return { json: { prices: [result] }, lines: [priceLine('Updated', result)] };
}

export const command = new Command('fetch-prices')
  .description("fetch the maker's price of every watch that has a product_url")
  .option('--post <id>', "only that of this post's watch")
  .option('--json', 'print the result as JSON')
  .action(async ({ post, json }: { post?: string; json?: boolean }) => {
    report(await withDeps((deps) => (post === undefined ? fetchAll(deps) : fetchOne(deps, post))), json);
  });
