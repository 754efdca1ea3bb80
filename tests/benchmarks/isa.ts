/** `--engine isa` against `--engine rtl`, in instructions a second. The model pays for all its translating. */
import type { Engine } from '../../emulator/engines/engine.ts';
import { TranslatingEngine } from '../../emulator/engines/isa/translating-engine.ts';
import { RtlEngine } from '../../emulator/engines/rtl.ts';
import type { CompilerOptions } from '../../host/options/table.ts';
import { secondsFor } from './measuring/meters.ts';
import { geometricMean, printTable, show } from './measuring/report.ts';
import { driver, machineWith, WORKLOADS } from './measuring/workloads.ts';

/** Both take a few seconds. */
const RTL_CYCLES = 20_000_000;
const LENGTH = 30;

const RUNS: readonly [workload: string, options: CompilerOptions][] = [
  ...Object.keys(WORKLOADS).map((name): [string, CompilerOptions] => [name, {}]),
  ['evictions', { handlers: 'software' }],
  ['continuations', { handlers: 'hardwired' }],
];

export default async function isa(): Promise<void> {
  const rows = [];
  for (const [name, options] of RUNS) {
    const [machine, workload] = [machineWith(options), await WORKLOADS[name](LENGTH, options)];
    const millionsPerSecond = (engine: Engine, span: number): number => {
      const seconds = secondsFor(() => driver(engine, workload)(span));
      return engine.counters().instructions / seconds / 1e6;
    };
    const rtl = millionsPerSecond(new RtlEngine(machine, workload.image), RTL_CYCLES);
    const model = millionsPerSecond(new TranslatingEngine(machine, workload.image), Infinity);
    rows.push({
      Program: options.handlers ? `${name}, ${options.handlers}` : name,
      'rtl, MIPS': rtl,
      'isa, MIPS': model,
      Ratio: model / rtl,
    });
  }
  printTable(rows);
  console.log(`Geometric mean: ${show(geometricMean(rows.map(({ Ratio }) => Ratio)))}`);
}
