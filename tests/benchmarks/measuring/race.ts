/** Whole processes of our simulator against Verilator's, with both sides' builds kept. */
import { deepStrictEqual } from 'node:assert';
import { readdirSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { VerilatedBench } from '../../../emulator/engines/verilator/bench.ts';
import {
  buildWithVerilator,
  type Verilate,
  type VerilatorBuild,
} from '../../../emulator/engines/verilator/verilate.ts';
import { scratchFolder } from '../../../emulator/tools/cache.ts';
import type { Contest, Design } from './contests.ts';
import { cpuSecondsOf, latestChild } from './meters.ts';
import { buildCommand, runNode } from './processes.ts';

/** Each slice of Verilator's run takes a few hundredths of a second at least. */
const SLICE = 250_000;
/** The guided build is trained on so many cycles of each contest. */
const TRAINING = 1_000_000;
/** Verilator's speed is steady, so the guided build is timed against the plain one for only so many seconds. */
const TRIAL_SECONDS = 2;

const onProgress = console.error;

export function plainBuild({ make, read }: Design): Promise<VerilatorBuild> {
  return buildWithVerilator(make(), { read, onProgress });
}

/** With g++'s profile-guided and link-time optimisation. Verilator's own profiling only balances threads. */
export function guidedBuild({ make, read }: Design, contests: readonly Contest[]): Promise<VerilatorBuild> {
  const [recording, using] = ['-fprofile-generate', '-fprofile-use -fprofile-correction -flto'];
  async function twice(folder: string, verilate: Verilate): Promise<void> {
    const build = await verilate(['-CFLAGS', recording, '-LDFLAGS', recording]);
    for (const contest of contests) {
      const { bench, run } = start(build, contest);
      run(TRAINING);
      bench.close();
      // The profile is written as the process exits.
      await new Promise((resolve) => setTimeout(resolve, 1000));
    }
    const made = readdirSync(folder).filter((file) => /\.[oa]$/.test(file));
    if (!readdirSync(folder).some((file) => file.endsWith('.gcda'))) throw new Error('the training left no profile');
    for (const file of made) rmSync(join(folder, file));
    await verilate(['-CFLAGS', using, '-LDFLAGS', `${using} -O3 -march=native`]);
  }
  const key = [recording, using, TRAINING, contests.map(({ name }) => name)];
  return buildWithVerilator(make(), { read, onProgress, method: { key, make: twice } });
}

/** Verilator is charged with its own process alone, and not with ours, which loads its program and serves its calls. */
function start(build: VerilatorBuild, contest: Contest) {
  const bench = new VerilatedBench(build);
  const pid = latestChild();
  return { bench, run: contest.theirs(bench), seconds: () => cpuSecondsOf(pid) };
}

/** How many times as fast the one build is as the other, on slices of the same cycles in turn. */
export function gainOf(guided: VerilatorBuild, plain: VerilatorBuild, contest: Contest): number {
  const sides = [guided, plain].map((build) => start(build, contest));
  try {
    for (const { run } of sides) run(1);
    const before = sides.map(({ seconds }) => seconds());
    const spent = (i: number): number => sides[i].seconds() - before[i];
    for (let result; result === undefined && spent(1) < TRIAL_SECONDS;)
      for (const { run } of sides) result = run(SLICE);
    return spent(1) / spent(0);
  } finally {
    for (const { bench } of sides) bench.close();
  }
}

export interface Race {
  readonly cycles: number;
  /** CPU seconds: Verilator's, ours from an empty cache, and the mean of ours with what that run kept. */
  readonly theirs: number;
  readonly cold: number;
  readonly kept: number;
  readonly peakMegabytes: number;
}

/** The host's speed drifts, so two of our processes run while Verilator's pauses, about a quarter from each end. */
export async function race(build: VerilatorBuild, contest: Contest): Promise<Race> {
  const folder = scratchFolder();
  const { bench, run, seconds } = start(build, contest);
  try {
    const { args, result } = await contest.ours(folder);
    const runOurs = () => {
      const ended = runNode(args, folder, join(folder, 'cache'));
      return { ...ended, result: result(ended.output) };
    };
    const ours = [runOurs()];
    let expected;
    for (const share of [0.25, 0.5]) {
      expected ??= run(Math.ceil(share * contest.cycles));
      ours.push(runOurs());
    }
    while (expected === undefined) expected = run(contest.cycles);
    for (const each of ours) deepStrictEqual(each.result, expected);
    return {
      cycles: bench.cycle,
      theirs: seconds(),
      cold: ours[0].seconds,
      kept: (ours[1].seconds + ours[2].seconds) / 2,
      peakMegabytes: Math.max(...ours.map(({ peakMegabytes }) => peakMegabytes)),
    };
  } finally {
    bench.close();
    rmSync(folder, { recursive: true, force: true });
  }
}

export function rowOf(name: string, { cycles, theirs, cold, kept, peakMegabytes }: Race) {
  return {
    Program: name,
    'Million cycles': cycles / 1e6,
    'Ours, s': kept,
    'Verilator, s': theirs,
    Ratio: theirs / kept,
    'From an empty cache': theirs / cold,
    // An empty cache costs a fixed time more, and the rest of each side's time is in step with the cycles.
    'Level at': theirs > kept ? (cycles * (cold - kept)) / (theirs - kept) / 1e6 : 'never',
    'Our peak MB': peakMegabytes,
  };
}

export async function rowsOf(designs: readonly Design[]): Promise<ReturnType<typeof rowOf>[]> {
  buildCommand();
  const rows = [];
  for (const design of designs) {
    const build = await plainBuild(design);
    for (const contest of await design.contests()) rows.push(rowOf(contest.name, await race(build, contest)));
  }
  return rows;
}
