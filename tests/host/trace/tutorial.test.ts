/**
 * docs/tutorial.md against what its commands give today. When a change moves a trap, `vitest run trace/tutorial -u`
 * rewrites the quoted output, the cycles and the SVG, and each take-picture.ts in tests/peers a PNG.
 */
import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { buildCommand } from '../../../host/cli/commands/build.ts';
import { runCommand } from '../../../host/cli/commands/run.ts';
import { build, type RunOptions } from '../../../host/index.ts';
import { formatCount, markdownTable } from '../../../host/output/text-table.ts';
import { CYCLE_TIME } from '../../../waveforms/vcd/writer.ts';
import { scratch } from '../scratch.ts';
import { trace } from './programs.ts';
import { commandWith, inCheckout, pictureComment, TUTORIAL } from './tutorial.ts';

const FENCED = /(^```[^]*?^```$)/m;

/** Runs the command that has `mark` in it, with a trap log. */
async function follow(mark: string, more: RunOptions = {}) {
  const trapLog = scratch()('log');
  const { source, options } = commandWith(mark, runCommand);
  const result = await trace(source, { ...options, trapLog, ...more });
  return { ...result, mark, text: result.captured!.text!, log: readFileSync(trapLog, 'utf8') };
}

/** Replaces the output that is quoted after the command with `mark` in it. */
function requote(page: string, { mark, text }: { mark: string; text: string }): string {
  const blocks = page.split(FENCED);
  const command = blocks.findIndex((block) => block.startsWith('```sh') && block.includes(mark));
  expect(blocks[command + 2]).toMatch(/^```\n *cycle/);
  return blocks.with(command + 2, `\`\`\`\n${text}\n\`\`\``).join('');
}

/** Moves every cycle and time that the prose names, all of which are near the eviction's. */
function moveTrap(page: string, to: number): string {
  const from = Number(/cycle (\d+) starts at the marker/.exec(page)![1]);
  const moved = (text: string) => {
    const number = Number(text);
    if (number === from * CYCLE_TIME) return String(to * CYCLE_TIME);
    return Math.abs(number - from) <= 10 ? String(number + to - from) : text;
  };
  return page
    .split(FENCED)
    .map((part) => (FENCED.test(part) ? part : part.replace(/\b\d+\b/g, moved)))
    .join('');
}

const cyclesOf = (log: string, event: string) => Number(new RegExp(`${event} +[a-z]* +(\\d+)`).exec(log)![1]);

function costTable(...runs: Awaited<ReturnType<typeof follow>>[]): string {
  const costs = {
    'The second eviction': runs.map(({ log }) => cyclesOf(log, 'eviction:2')),
    'The overflow': runs.map(({ log }) => cyclesOf(log, 'overflow:1')),
    'The second underflow': runs.map(({ log }) => cyclesOf(log, 'underflow:2')),
    'All the checks': runs.map(({ statistics }) => statistics.cyclesBy.check!),
    'The whole run': runs.map(({ statistics }) => statistics.cycles!),
  };
  return markdownTable({
    columns: ['Cycles of', 'Microcode', 'Software'].map((title, i) => ({ title, numeric: i > 0 })),
    rows: Object.entries(costs).map(([work, cycles]) => [work, ...cycles.map(formatCount)]),
  });
}

test("the tutorial's source and listing are the programs'", async () => {
  const { source } = commandWith('--listing', buildCommand);
  const sources = source.bytes.toString() + commandWith('forwarding', runCommand).source.bytes.toString();
  for (const [, code] of TUTORIAL.matchAll(/```scheme\n([^]*?)```/g)) expect(sources).toContain(code);
  const quoted = /```\n(# examples[^]*?)```/.exec(TUTORIAL)![1].replace(/^(\w+ +\S+) +.*$/gm, '$1');
  expect((await build(source)).listing().replace(/^\w{8} {2}\w{8} {2}/gm, '')).toContain(quoted);
});

test("the tutorial's trap log, waveforms, cycles and pictures are today's", { timeout: 300_000 }, async () => {
  const svg = scratch()('svg');
  const eviction = await follow('--window 4:8', { show: true, svg });
  const stale = await follow('--trigger forwarding');
  const overflow = await follow('--trigger overflow');
  const underflow = await follow('--trigger underflow');
  const software = await follow('--checks software');
  const cycle = eviction.captured!.triggerCycle!;

  const { source } = commandWith(eviction.mark, runCommand);
  expect(commandWith('--trap-log', runCommand)).toEqual({ source, options: { trapLog: 'traps.txt' } });
  const log = { mark: '--trap-log', text: eviction.log.split('\n').slice(0, 5).join('\n') };
  const page = [log, eviction, stale, overflow, underflow]
    .reduce(requote, moveTrap(TUTORIAL, cycle))
    .replace(/^\| Cycles of.*\n(\|.*\n)+/m, costTable(eviction, software));
  await expect(page).toMatchFileSnapshot(inCheckout('docs/tutorial.md'));
  await expect(readFileSync(svg, 'utf8')).toMatchFileSnapshot(inCheckout('docs/images/eviction.svg'));

  const steps = eviction.text.match(/^microcode .*/gm)!.flatMap((row) => row.match(/(?<=\|)\S+/g) ?? []);
  const told = [...page.matchAll(/^\| (\d+) +\| `(.*?)`/gm)].map(([, cycle, step]) => [Number(cycle), step]);
  expect(told).toEqual(steps.map((step, i) => [cycle + i, step]));
  const prose = page.split(FENCED).filter((part) => !FENCED.test(part));
  for (const [address] of prose.join('').matchAll(/\b(heap|stack)\+\w+/g)) expect(eviction.text).toContain(address);
  expect(page).toContain(`eviction cost ${cyclesOf(eviction.log, 'eviction:2')} cycles`);

  expect(stale.text).toMatch(/stw r0,-1\(r15\)[^]*stw r0,-1\(r15\)[^]*heap\+/);
  expect(page).toContain(`prints \`${stale.stdout.trim()}\``);
  expect(overflow.text).toContain('stwu');
  expect(overflow.statistics.breakdown.overflow!.dataCache).toBeGreaterThan(overflow.statistics.cyclesBy.overflow! / 2);
  expect(page).toContain(`spills all ${formatCount(overflow.statistics.traps.underflow)} frames`);
  expect(page).toContain(`the ${overflow.statistics.heapWordsBy.overflow} words`);
  expect(page).toContain(`\`n\`, which is ${/blr[^]*fixnum (\d+)/.exec(underflow.text)![1]}.`);
  expect(software.text).toMatch(/cmpw[^]*blt[^]*bl %evict-value[^]*fixnum 3[^]*fixnum 4[^]*#<moved>[^]*globals\+0/);

  for (const [name, folder] of Object.entries({ eviction: 'waveforms', page: 'page' })) {
    const picture = readFileSync(inCheckout(`docs/images/${name}.png`));
    const remedy = `${name}.png is old: run \`npx tsx tests/peers/${folder}/take-picture.ts\``;
    expect(picture.includes(pictureComment(cycle)), remedy).toBe(true);
  }
});

test('the compiler can spare the tutorial its evictions', async () => {
  const { source, options } = commandWith('--placement escape', runCommand);
  const { status, statistics } = await trace(source, { ...options, engine: 'isa' });
  expect([status, statistics.traps.eviction]).toEqual([0, 0]);
});
