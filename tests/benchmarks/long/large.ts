/** The race against Verilator on a large design whose parts are not alike. */
import { RADIO } from '../measuring/contests.ts';
import { rowsOf } from '../measuring/race.ts';
import { printTable } from '../measuring/report.ts';

export default async function large(): Promise<void> {
  printTable(await rowsOf([RADIO]));
}
