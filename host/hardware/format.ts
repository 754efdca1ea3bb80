import { formatCount, textTable } from '../output/text-table.ts';
import { FAMILIES } from './families.ts';
import type { Synthesis, SynthesisRow } from './synth.ts';

/** The table that `flophouse synth` prints, with a note on what its timing columns mean. */
export function formatSynthesis({ family, timing, seed, rows }: Synthesis): string {
  const growth = ({ luts }: SynthesisRow): string => {
    const percent = (100 * (luts - rows[0].luts)) / rows[0].luts;
    return `${percent < 0 ? '' : '+'}${percent.toFixed(1)}%`;
  };
  const timed = rows.filter(({ megahertz }) => megahertz !== null).length;
  const columns: [title: string, cell: (row: SynthesisRow) => string, shown?: boolean][] = [
    ['LUTs', ({ luts }) => formatCount(luts)],
    [
      rows[0].title === 'bare core' ? 'over bare' : 'over first',
      (row) => (row === rows[0] ? '' : growth(row)),
      rows.length > 1,
    ],
    ['flip-flops', ({ flipFlops }) => formatCount(flipFlops)],
    ['RAM blocks', ({ ramBlocks }) => formatCount(ramBlocks)],
    ['multipliers', ({ multipliers }) => formatCount(multipliers), rows.some(({ multipliers }) => multipliers > 0)],
    ['logic depth', ({ logicDepth }) => String(logicDepth)],
    ['via trap', ({ trapDepth }) => String(trapDepth ?? ''), rows.some(({ trapDepth }) => trapDepth !== null)],
    ['MHz', ({ megahertz }) => megahertz?.toFixed(1) ?? 'no fit', timed > 0],
  ];
  const shown = columns.filter(([, , isShown = true]) => isShown);
  const table = textTable({
    columns: [{ title: family }, ...shown.map(([title]) => ({ title, numeric: true }))],
    rows: rows.map((row) => [row.title, ...shown.map(([, cell]) => cell(row))]),
  });

  const { device } = FAMILIES[family];
  const notes = ['Logic depth is the most LUTs between two registers. It is not a clock rate.'];
  const source = timing === 'placed' ? "nextpnr's estimate before routing," : 'from nextpnr';
  if (timed > 0) notes.push(`MHz is ${source} for an ${device.name}, with seed ${seed}.`);
  if (timing !== 'depth' && timed < rows.length) {
    const { luts, ramBlocks } = device.room;
    notes.push(
      `A chip that does not fit an ${device.name} (${formatCount(luts)} cells, ${ramBlocks} RAM blocks) has no clock ` +
        `rate; try ${family === 'ice40' ? '--family ecp5, or --core lean and ' : ''}a smaller --icache, --dcache and --stack-cache.`,
    );
  }
  return `${table}\n${notes.join('\n')}\n`;
}
