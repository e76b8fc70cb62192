import { availableParallelism } from 'node:os';
import { defineConfig, type TestProjectInlineConfiguration } from 'vitest/config';

const UNIT = 'test/**/*.unit.test.ts';
const SCRATCH = 'test/support/global-setup.ts';

function suite(
  name: string,
  options: TestProjectInlineConfiguration['test'],
): TestProjectInlineConfiguration {
  return {
    test: {
      name,
      include: [`test/${name}/*.test.ts`],
      globalSetup: SCRATCH,
      isolate: false,
      setupFiles: 'test/support/each-file.ts',
      testTimeout: 60_000,
      hookTimeout: 120_000,
      expect: { poll: { timeout: 20_000 } },
      ...options,
    },
  };
}

export default defineConfig({
  test: {
    // Tests wait on the product for half of their time, so each core has room for two files.
    maxWorkers: Math.min(2 * availableParallelism() + 1, 12),
    projects: [
      suite('unit', { include: [UNIT] }),
      suite('product', {
        include: ['test/**/*.test.ts'],
        exclude: [UNIT, 'test/{chaos,install,live}/**'],
        globalSetup: [SCRATCH, 'test/support/bundle.ts'],
      }),
      suite('chaos', { testTimeout: 600_000 }),
      suite('install', { testTimeout: 900_000, expect: { poll: { timeout: 60_000 } } }),
      suite('live', {
        globalSetup: 'test/live/support/setup.ts',
        // Files share the real servers.
        fileParallelism: false,
        isolate: true,
        testTimeout: 180_000,
        hookTimeout: 600_000,
        expect: { poll: { timeout: 60_000 } },
      }),
    ],
  },
});
