import { afterEach, expect, test, vi } from 'vitest';
import { Budget } from '../../../lib/models/budget.ts';
import { useRedis } from '../../support/redis.ts';

const redis = useRedis();
afterEach(() => vi.useRealTimers());

test('replicas that race share one allowance and never overdraw it', async () => {
  const replicas = [new Budget(redis.client, '', 5), new Budget(redis.client, '', 5)];
  const taken = await Promise.all(Array.from({ length: 12 }, (_, turn) => replicas[turn % 2].reserveCall()));
  expect(taken.filter(Boolean)).toHaveLength(5);
  expect(await replicas[0].status()).toEqual({ limit: 5, used: 5, left: 0 });
});

test('the allowance returns at midnight UTC', async () => {
  vi.useFakeTimers({ toFake: ['Date'], now: new Date('2026-03-01T23:59:00Z') });
  const budget = new Budget(redis.client, '', 1);
  expect([await budget.reserveCall(), await budget.reserveCall()]).toEqual([true, false]);
  vi.setSystemTime(new Date('2026-03-02T00:00:01Z'));
  expect(await budget.reserveCall()).toBe(true);
});
