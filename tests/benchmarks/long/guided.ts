/** What g++'s profile-guided and link-time optimisation gain Verilator. Each design is built three times, and kept. */
import { PROCESSOR, SHA_256 } from '../measuring/contests.ts';
import { gainOf, guidedBuild, plainBuild } from '../measuring/race.ts';
import { geometricMean, printTable, show } from '../measuring/report.ts';

export default async function guided(): Promise<void> {
  const gains: number[] = [];
  for (const design of [PROCESSOR, SHA_256]) {
    const contests = await design.contests();
    const [plain, trained] = [await plainBuild(design), await guidedBuild(design, contests)];
    const rows = contests.map((contest) => ({ Program: contest.name, Gain: gainOf(trained, plain, contest) }));
    printTable(rows);
    gains.push(...rows.map(({ Gain }) => Math.max(1, Gain)));
  }
  console.log(`Geometric mean, with the faster build for each: ${show(geometricMean(gains))}`);
}
