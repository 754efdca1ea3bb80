import { defineConfig } from 'vitest/config';

export default defineConfig({
  test: {
    // Files share their workers' modules, so the compiler and the simulator warm up once.
    isolate: false,
    maxWorkers: '100%',
    projects: [
      {
        extends: true,
        test: { name: 'unit', include: ['tests/**/*.test.ts'], exclude: ['tests/peers/**'], testTimeout: 60_000 },
      },
      {
        extends: true,
        test: { name: 'peers', include: ['tests/peers/**/*.test.ts'], testTimeout: 600_000, hookTimeout: 600_000 },
      },
    ],
  },
});
