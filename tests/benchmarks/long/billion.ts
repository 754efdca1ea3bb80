/** Speed and memory over a billion cycles. */
import { RtlEngine } from '../../../emulator/engines/rtl.ts';
import { measure } from '../../../host/run/statistics.ts';
import { megabytes, secondsFor } from '../measuring/meters.ts';
import { printTable } from '../measuring/report.ts';
import { driver, MACHINE, WORKLOADS } from '../measuring/workloads.ts';

const PARTS = 5;
const PART_CYCLES = 1e9 / PARTS;

export default async function billion(): Promise<void> {
  const workload = await WORKLOADS.collection(1000);
  const engine = new RtlEngine(MACHINE, workload.image);
  const run = driver(engine, workload);
  const rows = Array.from({ length: PARTS }, () => {
    const seconds = secondsFor(() => run(PART_CYCLES));
    const { cycles } = measure(engine.counters());
    if (cycles !== engine.time) throw new Error(`the counters sum to ${cycles} after ${engine.time} cycles`);
    return { 'Million cycles': cycles / 1e6, MHz: PART_CYCLES / seconds / 1e6, 'Resident MB': megabytes('now') };
  });
  printTable(rows);
}
