import { defineConfig } from 'vitest/config';

/** These need a process of their own. */
const ISOLATED = [
  // They replace a module.
  'tests/http/household/{every-route,rights}.test.ts',
  'tests/upgrade/deriving-again.test.ts',
  // Linux counts a parent's memory into its child's peak.
  'tests/upstream/folder/fuzz.test.ts',
];

// Generous, because tests start real servers on machines of any speed. None measures time.
const timeouts = { testTimeout: 60_000, hookTimeout: 300_000 };

export default defineConfig({
  test: {
    // Most tests wait on sockets and other processes, so no core is set aside.
    maxWorkers: '100%',
    projects: [
      // Loading the server anew for each file would take as long as the tests themselves.
      {
        test: {
          name: 'shared',
          include: ['tests/**/*.test.ts'],
          exclude: ISOLATED,
          isolate: false,
          restoreMocks: true,
          ...timeouts,
        },
      },
      { test: { name: 'isolated', include: ISOLATED, ...timeouts } },
    ],
  },
});
