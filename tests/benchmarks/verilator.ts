/** Our simulator against Verilator, as whole processes. Verilator's builds are kept for the next time. */
import { type Design, PROCESSOR, RADIO, SHA_256 } from './measuring/contests.ts';
import { buildCommand } from './measuring/processes.ts';
import { gainOf, guidedBuild, plainBuild, race, rowOf } from './measuring/race.ts';
import { geometricMean, printTable, show } from './measuring/report.ts';

const RATIOS = ['Ratio', 'Against guided', 'From an empty cache'] as const;

async function rowsOf(design: Design) {
  const contests = await design.contests();
  const [plain, guided] = [await plainBuild(design), await guidedBuild(design, contests)];
  const rows = [];
  for (const contest of contests) {
    const row = rowOf(contest.name, await race(plain, contest));
    // Verilator gets whichever build is faster.
    rows.push({ ...row, 'Against guided': row.Ratio / Math.max(1, gainOf(guided, plain, contest)) });
  }
  return rows;
}

export default async function verilator(): Promise<void> {
  buildCommand();
  const rows = [...(await rowsOf(PROCESSOR)), ...(await rowsOf(SHA_256))];
  const means = RATIOS.map((key) => `${key}: ${show(geometricMean(rows.map((row) => row[key])))}`);
  printTable([...rows, ...(await rowsOf(RADIO))]);
  console.log(`Geometric means, without the last row. ${means.join('. ')}.`);
}
