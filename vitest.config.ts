import { fileURLToPath } from 'node:url';
import { defineConfig } from 'vitest/config';

/** What the outside tools build is too slow to make in every run. */
const PEERS_CACHE = fileURLToPath(new URL('node_modules/.cache/flophouse', import.meta.url));

/** These need only Node, and run with the peer tests to keep `npm test` well under three minutes. */
const SLOW = [
  'tests/host/compare/sweep.test.ts',
  'tests/host/options/machine.test.ts',
  'tests/host/scheme/expander/fuzz.test.ts',
  'tests/host/scheme/library/checks.test.ts',
  'tests/host/scheme/library/numbers.test.ts',
  'tests/host/scheme/runtime/escapes.test.ts',
  'tests/host/scheme/runtime/incremental-eviction.test.ts',
  'tests/host/scheme/strategies.test.ts',
  'tests/host/trace/tutorial.test.ts',
  'tests/microcode/replaced.test.ts',
  'tests/microcode/twins.test.ts',
];

export default defineConfig({
  test: {
    // Files share their workers' modules, so the compiler and the simulator warm up once.
    isolate: false,
    maxWorkers: '100%',
    projects: [
      {
        extends: true,
        test: {
          name: 'unit',
          include: ['tests/**/*.test.ts'],
          exclude: ['tests/peers/**', ...SLOW],
          globalSetup: 'tests/own-cache.ts',
          testTimeout: 60_000,
        },
      },
      {
        extends: true,
        test: {
          name: 'peers',
          include: ['tests/peers/**/*.test.ts', ...SLOW],
          env: { FLOPHOUSE_CACHE: PEERS_CACHE },
          testTimeout: 600_000,
          hookTimeout: 600_000,
        },
      },
    ],
  },
});
