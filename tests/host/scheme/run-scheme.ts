import { fileURLToPath } from 'node:url';
import { CapturedStreams } from '../../../emulator/process/streams.ts';
import { run, type RunOptions } from '../../../host/index.ts';
import { STRATEGIES } from '../../../host/scheme/compiler/strategies/index.ts';
import { TARGET_CHOICES } from '../../../host/scheme/compiler/target.ts';

/** Compiles and runs a program, by default on the instruction-level model with the TRO invariant checked. */
export async function runScheme(text: string, { input = '', ...options }: RunOptions & { input?: string } = {}) {
  const streams = new CapturedStreams(input);
  const engine = options.engine ?? 'isa';
  const defaults = { engine, checkTro: engine === 'isa' || engine === 'lockstep', maxCycles: 2e9 };
  const result = await run({ file: 'test.scm', text }, { ...defaults, ...options, streams });
  return { ...result, stdout: streams.stdout.toString(), stderr: streams.stderr.toString() };
}

/** What a program prints. It must end well. */
export async function outputOf(text: string, options?: Parameters<typeof runScheme>[1]) {
  const { status, stdout, stderr, message } = await runScheme(text, options);
  if (status !== 0) throw new Error(`status ${status}: ${message ?? stderr}\nafter printing: ${stdout.slice(-400)}`);
  return stdout;
}

const LEVELS = ['hardware', 'software'] as const;

/** Every way of placing the three checks and their handlers. */
export const MIXES: RunOptions[] = LEVELS.flatMap((overflow) =>
  LEVELS.flatMap((tro) =>
    LEVELS.flatMap((underflow) => {
      const handlers = [overflow, tro, underflow].includes('hardware')
        ? (['microcode', 'software', 'hardwired'] as const)
        : (['software'] as const);
      return handlers.map((kind) => ({ overflow, tro, underflow, handlers: kind }));
    }),
  ),
);

/** Each strategy with hardware checks, and with software ones if that makes a difference. */
export const STRATEGY_MIXES = TARGET_CHOICES.strategy.flatMap((strategy) =>
  LEVELS.slice(0, STRATEGIES[strategy].checks.length > 0 ? 2 : 1).map((checks) => ({ strategy, checks })),
);

/** Runs an example from where it lies, so that it can include its neighbours. */
export function runExample(path: string, options?: Parameters<typeof runScheme>[1]) {
  const file = fileURLToPath(new URL(`../../../examples/${path}.scm`, import.meta.url));
  return runScheme(`(include ${JSON.stringify(file)})`, options);
}
