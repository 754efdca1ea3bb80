import { fileURLToPath } from 'node:url';
import { defineConfig } from 'vitest/config';

/** What the outside tools build is too slow to make in every run. */
const PEERS_CACHE = fileURLToPath(new URL('node_modules/.cache/flophouse', import.meta.url));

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
          exclude: ['tests/peers/**'],
          globalSetup: 'tests/own-cache.ts',
          testTimeout: 60_000,
        },
      },
      {
        extends: true,
        test: {
          name: 'peers',
          include: ['tests/peers/**/*.test.ts'],
          env: { FLOPHOUSE_CACHE: PEERS_CACHE },
          testTimeout: 600_000,
          hookTimeout: 600_000,
        },
      },
    ],
  },
});
