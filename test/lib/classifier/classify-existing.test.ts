import { beforeEach, expect, onTestFinished, test } from 'vitest';
import { startModel } from '../../support/model.ts';
import { gate } from '../../support/operator.ts';
import { runCli, spawnCli } from '../../support/product.ts';
import { ALL, dump, incoming, useCollection, verdict } from '../collection/posts.ts';
import { answer, questionIn } from './rig.ts';

const TEXTS = ['My Tudor Pelagos', 'Pelagos again', 'My Sinn 556', 'At the watch fair', 'The Sinn today'];

const it = useCollection();
beforeEach(() => it.collection.store(TEXTS.map((text, day) => incoming(`post${day}`, { text, day }))));

const options = (env) => ({ env: { REDIS_URL: it.url, HASHTAG_TO_WATCH: 'WristCheck', ...env } });
const run = (args, env) => runCli(['classify-existing', ...args], options(env));
const metas = async () => (await it.collection.page({}, ALL)).items.map(({ meta }) => meta).reverse();

async function modelWith(script) {
  const model = await startModel({ script });
  onTestFinished(model.stop);
  return Object.assign(model, { env: { ...model.env, WATCH_CLASSIFIER_ASK_ALL: 'true' } });
}

test('judges the posts that have no verdict, in time order, and then has nothing to do', async () => {
  expect(await run([])).toMatchObject({ code: 0, stdout: 'Posts judged by catalogue: 5.\n' });
  expect((await metas()).map((meta) => meta.references_post_id ?? meta.kind)).toEqual([
    'unique-watch',
    'post0',
    'unique-watch',
    'event',
    'post2',
  ]);
  expect((await run([])).stdout).toBe('Posts judged by catalogue: 0.\n');
});

test("with no model, --force leaves a model's verdicts alone unless told otherwise", async () => {
  const omega = verdict('unique-watch', { brand: 'Omega', model: 'Speedmaster' });
  await it.collection.recordVerdicts([
    { id: 'post2', verdict: omega },
    { id: 'post3', verdict: { ...omega, source: 'a-model' } },
  ]);
  const brands = async () => (await metas()).slice(2, 4).map(({ brand }) => brand);
  expect((await run(['--force'])).stdout).toMatch(/catalogue: 3\..*keep it: 2\. --replace-model-verdicts/);
  expect(await brands()).toEqual(['Omega', 'Omega']);
  await run(['--replace-model-verdicts']);
  expect(await brands()).toEqual(['Sinn', null]);
});

test('--dry-run lists the verdicts, writes nothing and asks no model', async () => {
  await it.collection.upgrade();
  const [model, before] = await Promise.all([modelWith(), dump(it.redis)]);
  expect((await run(['--dry-run', '--force'], model.env)).stdout).toMatch(/^post1: follow-on/m);
  expect(await dump(it.redis)).toEqual(before);
  expect(model.requests).toEqual([]);
});

test('--force killed midway loses no verdict and no override, and the next run goes on from there', async () => {
  await run([]);
  await it.collection.setOverride([{ id: 'post3', override: { kind: 'family' } }], 'operator');
  const before = await metas();
  const held = gate();
  const agree = (request) => answer(questionIn(request).rule_based_guess);
  const model = await modelWith((request) => (model.requests.length === 3 ? held.step() : agree(request)));

  const forced = spawnCli(['classify-existing', '--force'], options(model.env));
  await held.reached;
  forced.child.kill('SIGKILL');
  await forced.exited;
  const said = ({ kind, brand, references_post_id }) => [kind, brand, references_post_id];
  expect((await metas()).map(said)).toEqual(before.map(said));
  expect(await it.collection.stats()).toMatchObject({ uniqueCount: 2 });

  expect((await run([], model.env)).stdout).toBe('Posts judged by scripted: 2.\n');
  expect(model.requests).toHaveLength(5);
  expect((await metas())[3].kind).toBe('family');
});

test("fails, saying why, when the model is down, and leaves the catalogue's verdicts", async () => {
  const model = Object.assign(await modelWith(), { fault: 'error' });
  const { code, stdout, stderr } = await run([], model.env);
  expect([code, stdout]).toEqual([1, expect.stringContaining('Left for the model: 5.')]);
  expect(stderr).toContain('Scripted fault');
  expect((await metas()).map(({ source }) => source)).toEqual(Array(5).fill('catalogue'));
});
