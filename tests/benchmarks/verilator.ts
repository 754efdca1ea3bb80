/** Our simulator against Verilator, as whole processes. Verilator's builds are kept for the next time. */
import { PROCESSOR, SHA_256 } from './measuring/contests.ts';
import { rowsOf } from './measuring/race.ts';
import { geometricMean, printTable, show } from './measuring/report.ts';

export default async function verilator(): Promise<void> {
  const rows = await rowsOf([PROCESSOR, SHA_256]);
  printTable(rows);
  const [kept, cold] = (['Ratio', 'From an empty cache'] as const).map((key) =>
    show(geometricMean(rows.map((row) => row[key]))),
  );
  console.log(`Geometric mean: ${kept}, and ${cold} from an empty cache`);
}
