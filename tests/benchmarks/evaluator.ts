/** The compiled simulator against the plain evaluator, on the processor. */
import { RtlEngine } from '../../emulator/engines/rtl.ts';
import { megabytes, secondsFor } from './measuring/meters.ts';
import { printTable } from './measuring/report.ts';
import { driver, MACHINE, WORKLOADS } from './measuring/workloads.ts';

const CYCLES = { plain: 1000, compiled: 5_000_000 };

export default async function evaluator(): Promise<void> {
  const workload = await WORKLOADS.calls(1);
  const [compiled, plain] = (['compiled', 'plain'] as const).map((simulator) => {
    const run = driver(new RtlEngine(MACHINE, workload.image, { simulator }), workload);
    const rate = CYCLES[simulator] / secondsFor(() => run(CYCLES[simulator]));
    return { Simulator: simulator, Cycles: CYCLES[simulator], 'Cycles a second': rate, 'Peak MB': megabytes('peak') };
  });
  const slowest = plain['Cycles a second'];
  printTable([compiled, plain].map((row) => ({ ...row, Ratio: row['Cycles a second'] / slowest })));
}
