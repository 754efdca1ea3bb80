/** `--engine isa` against `--engine rtl`, in instructions a second. The model pays for all its translating. */
import type { Engine } from '../../emulator/engines/engine.ts';
import { TranslatingEngine } from '../../emulator/engines/isa/translating-engine.ts';
import { RtlEngine } from '../../emulator/engines/rtl.ts';
import { secondsFor } from './measuring/meters.ts';
import { geometricMean, printTable, show } from './measuring/report.ts';
import { driver, MACHINE, WORKLOADS } from './measuring/workloads.ts';

/** Both take a few seconds. */
const RTL_CYCLES = 20_000_000;
const LENGTH = 30;

export default async function isa(): Promise<void> {
  const rows = [];
  for (const [name, make] of Object.entries(WORKLOADS)) {
    const workload = await make(LENGTH);
    const millionsPerSecond = (engine: Engine, span: number): number => {
      const seconds = secondsFor(() => driver(engine, workload)(span));
      return engine.counters().instructions / seconds / 1e6;
    };
    const rtl = millionsPerSecond(new RtlEngine(MACHINE, workload.image), RTL_CYCLES);
    const model = millionsPerSecond(new TranslatingEngine(MACHINE, workload.image), Infinity);
    rows.push({ Program: name, 'rtl, MIPS': rtl, 'isa, MIPS': model, Ratio: model / rtl });
  }
  printTable(rows);
  console.log(`Geometric mean: ${show(geometricMean(rows.map(({ Ratio }) => Ratio)))}`);
}
