/** What our own processes start with. The build bundles these modules, and all that they import. */
export const MODULES = {
  commandLine: () => import('../cli/command-line.ts'),
  optimiser: () => import('../../emulator/tools/optimiser.ts'),
  performJob: () => import('../compare/perform-job.ts'),
};
