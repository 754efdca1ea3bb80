/**
 * docs/tutorial.md against what its commands give today. When a change moves the eviction, `vitest run trace/tutorial -u`
 * rewrites the quoted output, the cycles in the prose and the SVG, and tests/peers/waveforms/take-picture.ts the PNG.
 */
import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { buildCommand } from '../../../host/cli/commands/build.ts';
import { runCommand } from '../../../host/cli/commands/run.ts';
import { build } from '../../../host/index.ts';
import { CYCLE_TIME } from '../../../waveforms/vcd/writer.ts';
import { scratch } from '../scratch.ts';
import { readTrapLog, trace } from './programs.ts';
import { commandWith, inCheckout, pictureComment, TUTORIAL } from './tutorial.ts';

const FENCED = /(^```[^]*?^```$)/m;

/** Replaces the quoted output that begins with `start`. */
function requote(page: string, start: string, output: string): string {
  const blocks = page.split(FENCED);
  const index = blocks.findIndex((block) => block.startsWith(`\`\`\`\n${start}`));
  expect(index).toBeGreaterThan(0);
  return blocks.with(index, `\`\`\`\n${output}\n\`\`\``).join('');
}

/** Moves every cycle and time that the prose names, all of which are near the trap's. */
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

test("the tutorial's source and listing are the program's", async () => {
  const { source } = commandWith('--listing', buildCommand);
  expect(source.bytes.toString()).toContain(/```scheme\n([^]*?)```/.exec(TUTORIAL)![1]);
  const quoted = /```\n(# examples[^]*?)```/.exec(TUTORIAL)![1].replace(/^(\w+ +\S+) +.*$/gm, '$1');
  expect((await build(source)).listing().replace(/^\w{8} {2}\w{8} {2}/gm, '')).toContain(quoted);
});

test("the tutorial's trap log, waveform, cycles and pictures are today's", async () => {
  const path = scratch();
  const { source, options } = commandWith('--window 4:8', runCommand);
  expect(commandWith('--trap-log', runCommand)).toEqual({ source, options: { trapLog: 'traps.txt' } });
  const { captured } = await trace(source, { ...options, show: true, trapLog: path('log'), svg: path('svg') });
  const { text, triggerCycle } = captured!;
  const log = readFileSync(path('log'), 'utf8').split('\n').slice(0, 5).join('\n');

  const page = requote(requote(moveTrap(TUTORIAL, triggerCycle!), '     cycle', log), 'cycle', text!);
  await expect(page).toMatchFileSnapshot(inCheckout('docs/tutorial.md'));
  await expect(readFileSync(path('svg'), 'utf8')).toMatchFileSnapshot(inCheckout('docs/images/eviction.svg'));

  const steps = text!.match(/^microcode .*/gm)!.flatMap((row) => row.match(/(?<=\|)\S+/g) ?? []);
  const told = [...page.matchAll(/^\| (\d+) +\| `(.*?)`/gm)].map(([, cycle, step]) => [Number(cycle), step]);
  expect(told).toEqual(steps.map((step, i) => [triggerCycle! + i, step]));
  for (const [address] of page.matchAll(/\b(heap|stack)\+\w+/g)) expect(text).toContain(address);
  expect(log).toMatch(new RegExp(`eviction:2 +store +${/eviction cost (\d+) cycles/.exec(page)![1]} `));

  const picture = readFileSync(inCheckout('docs/images/eviction.png'));
  const remedy = 'the picture is old: run `npx tsx tests/peers/waveforms/take-picture.ts`';
  expect(picture.includes(pictureComment(triggerCycle!)), remedy).toBe(true);
});

test("the tutorial's eviction in software makes the same stores, in the cycles that it says", async () => {
  const trapLog = scratch()('log.jsonl');
  const { source, options } = commandWith('--checks software', runCommand);
  const { captured } = await trace(source, { ...options, trapLog });
  expect(TUTORIAL).toContain(`the trap log gives it ${readTrapLog(trapLog)[1].cycles} cycles`);
  expect(captured!.text).toMatch(/cmpw[^]*blt[^]*bl %evict-value[^]*fixnum 3[^]*fixnum 4[^]*#<moved>[^]*globals\+0/);
});
