import { statSync } from 'node:fs';
import { afterAll, afterEach, beforeAll, expect, test } from 'vitest';
import { hexWord } from '../../../hdl/processor/architecture/disassemble.ts';
import { ACTIVITIES } from '../../../hdl/processor/architecture/traps.ts';
import { build, type RunOptions, type TrapEvent } from '../../../host/index.ts';
import { CodeMap } from '../../../host/program/code-map.ts';
import { executableProgram } from '../../../host/program/program.ts';
import { microLabels, standardMicrocode } from '../../../microcode/index.ts';
import { scratch } from '../../host/scratch.ts';
import { EVERY_EVENT, readTrapLog, THREE_TRAPS, trace } from '../../host/trace/programs.ts';
import { LAPTOP, OLD_PROJECTOR, PROJECTOR, startChromium, type Chromium } from './chromium.ts';
import { DUMPED, dumped } from './dumped.ts';

let browser: Chromium;
beforeAll(async () => void (browser = await startChromium()));
afterEach(() => expect(browser.faults.splice(0)).toEqual([]));
afterAll(() => browser.close());

/** What a reader sees, and the tips under the mouse. An arrow is known by the rows at which it starts and ends. */
const LOOK = `(() => {
  const all = (selector, within = document) => [...within.querySelectorAll(selector)];
  const text = (selector, within = document) => within.querySelector(selector)?.textContent ?? '';
  const origin = document.querySelector('#arrows').getBoundingClientRect();
  const rowAt = (selector, { x, y }) => all(selector).find((row) => {
    const { left, right, top, bottom } = row.getBoundingClientRect();
    const nearest = Math.min(Math.abs(left - origin.x - x), Math.abs(right - origin.x - x));
    return nearest < 2 && top < origin.y + y && origin.y + y < bottom;
  });
  const spills = (part) => {
    const [inner, outer] = [part, part.closest('.pile, aside, main')].map((each) => each.getBoundingClientRect());
    return inner.top < outer.top - 1 || inner.bottom > outer.bottom + 1 || inner.right > innerWidth;
  };
  return {
    cycle: Number(text('#cycle').replaceAll(',', '')),
    activity: text('#activity'),
    episode: text('#episode'),
    line: text('#source .current'),
    pipeline: all('#pipeline .row span').map((each) => each.textContent),
    step: text('#routine .current b'),
    registers: all('#registers .grid span').map((each) => each.textContent),
    cells: all('.cell').flatMap(({ title, classList }) => {
      const [, address, bits] = /\\[(\\w{8})\\] = (\\w{8})$/.exec(title) ?? [];
      return address && !classList.contains('garbage') ? { address, bits, written: classList.contains('written') } : [];
    }),
    stack: all('#stack .pile > :is(.box, .fold):not(.popped)').map((each) => text('b', each) || each.textContent)
      .filter((each) => !each.includes('popped')),
    arrows: all('#arrows g:not(.faint)').map((arrow) => {
      const [{ cx, cy }, { points }] = [arrow.querySelector('circle'), arrow.querySelector('polygon')];
      const from = rowAt('.cell', { x: cx.baseVal.value, y: cy.baseVal.value });
      return { kind: arrow.classList[0], from: text('span', from), to: text('i', rowAt('.title', points[0])) };
    }),
    spilling: all('.pile > *, aside section, #roots').filter(spills).map((each) => each.textContent),
    scrolls: document.documentElement.scrollHeight > innerHeight || document.documentElement.scrollWidth > innerWidth,
  };
})()`;

const look = () => browser.evaluate(LOOK);

/** It must lead to another cycle, so no loop of the tests can stick at the page's end. */
async function press(keys: string) {
  const before = await browser.evaluate("document.querySelector('#slider').valueAsNumber");
  await browser.press(keys);
  const seen = await look();
  expect(seen.cycle).not.toBe(before);
  return seen;
}

/** Presses a key from within the page until the heading changes. That paints nothing in between, so it is far cheaper. */
function pressThrough(key: string) {
  return browser.evaluate(`(() => {
    const all = [${LOOK}];
    do {
      dispatchEvent(new KeyboardEvent('keydown', { key: '${key}' }));
      all.push(${LOOK});
    } while (all.at(-1).episode === all[0].episode && all.at(-1).cycle !== all.at(-2).cycle);
    return all;
  })()`);
}

const count = (number: number) => number.toLocaleString('en-US');

/** The frames that a picture of the stack stands for. */
const framesIn = (stack: string[]) =>
  stack.reduce((sum, text) => sum + Number(/^⋮ ([\d,]+) frames?/.exec(text)?.[1].replace(',', '') ?? 1), 0);

const place = (address: number) =>
  address >= 2 ** 31 ? `stack+${(address - 2 ** 31).toString(16)}` : `heap+${(address - 0x0a00_0000).toString(16)}`;

test.each<[string, RunOptions]>([
  ['microcode', {}],
  ['the copier', { handlers: 'hardwired' }],
  ['interrupts', { handlers: 'software' }],
  ['software checks', { checks: 'software' }],
])(
  'with %s, an eviction, a stale pointer, a spill and a refill agree with the trap log and the VCD',
  async (_, machine) => {
    const path = scratch();
    const settings = { ...machine, stackCache: 256, missPenalty: 0 };
    const { elf } = await build(EVERY_EVENT, { ...machine, stackCache: 256 });
    const code = new CodeMap(executableProgram('a.out', elf));
    const files = { html: path('a.html'), vcd: path('a.vcd'), trapLog: path('a.jsonl') };
    await trace(EVERY_EVENT, { ...settings, ...files, signals: DUMPED, maxCycles: 5000, window: '4999:4999' });
    const [dump, log, labels] = [dumped(files.vcd), readTrapLog(files.trapLog), microLabels(standardMicrocode())];
    const find = (name: string) => log.find(({ event, number }) => `${event}:${number}` === name)!;

    function holdAgainstDump(seen: Awaited<ReturnType<typeof look>>) {
      const { cycle, cells, arrows } = seen;
      const instructionIn = (stage: string) => code.instructionAt(dump.at(`view.${stage}`, cycle) ?? 0) ?? '';
      expect(seen).toMatchObject({
        activity: ACTIVITIES[dump.at('view.activity', cycle)!],
        pipeline: ['fetch', 'decode', 'execute', 'memory', 'retire'].map(instructionIn),
        step:
          labels[dump.at('view.microcode', cycle)!] ??
          (dump.at('view.copier', cycle) === undefined ? '' : expect.stringMatching(/^[a-z]/)),
        registers: Array.from({ length: 32 }, (_, number) => hexWord(dump.register(number, cycle))),
        spilling: [],
      });
      const stored = dump.storesIn(cycle).map(({ address }) => hexWord(address));
      for (const { address, bits, written } of cells) {
        const word = dump.word(parseInt(address, 16), cycle);
        if (word !== undefined) expect([cycle, address, bits]).toEqual([cycle, address, hexWord(word)]);
        expect(written).toBe(stored.includes(address));
      }
      for (const { from, to } of arrows) expect([cycle, to]).toEqual([cycle, from]);
      return seen;
    }

    /** Jumps to the trap by its key, and then steps until the program goes on. */
    async function stepThrough({ event, number, cycle, cycles, words, line }: TrapEvent, key = 'ArrowRight') {
      let seen = await look();
      while (seen.cycle < cycle) seen = await press('Shift+ArrowRight');
      expect(seen).toMatchObject({ cycle, line: expect.stringMatching(`^${line}\\D`) });
      expect(seen.episode).toMatch(new RegExp(`^${event}:${number} .* ${count(cycles)} cycles · ${words} word`));
      return (await pressThrough(key)).map(holdAgainstDump);
    }

    await browser.resize(LAPTOP);
    await browser.open(files.html);
    const eviction = find('eviction:1');
    const evicting = await stepThrough(eviction);
    const [from, to] = [eviction.from!, eviction.to!].map(place);
    expect(evicting[0].episode).toContain(eviction.object);
    expect(evicting[0].arrows).toContainEqual({ kind: 'plain', from, to: from });
    expect(evicting.at(-1).arrows).toContainEqual({ kind: 'note', from: to, to });
    const copied = evicting.flatMap(({ cells }) => cells).filter(({ written, address }) => written && address < '8');
    expect(copied.map(({ address }) => parseInt(address, 16))).toEqual(
      expect.arrayContaining(Array.from({ length: eviction.words }, (_, i) => eviction.to! + 4 * i)),
    );
    for (const earlier of evicting.toReversed().slice(1, 5)) expect(await press('ArrowLeft')).toEqual(earlier);

    const forwarding = find('forwarding:1');
    const following = await stepThrough(forwarding);
    const stale = ({ arrows }: (typeof following)[0]) =>
      arrows.filter(({ kind }: { kind: string }) => kind === 'stale');
    expect(stale(await press('Shift+ArrowLeft').then(() => press('ArrowLeft'))).length).toBeGreaterThan(
      stale(following.at(-1)).length,
    );

    const overflow = find('overflow:1');
    const spilling = await stepThrough(overflow, 'ArrowDown');
    // Each frame is 8 bytes in the stack, and 4 words in the heap.
    expect([framesIn(spilling[0].stack), overflow.words / 4]).toEqual([256 / 8, 256 / 8]);
    const spilled = spilling.flatMap(({ cells }) => cells).filter(({ written, address }) => written && address < '8');
    // Padding has no row, and software writes where a frame resumes before the header that makes it a box.
    expect(new Set(spilled.map(({ address }) => address)).size).toBeGreaterThanOrEqual(overflow.words / 2);
    expect(spilling.at(-2).stack).toEqual([]);

    const refilling = await stepThrough(find('underflow:1'));
    expect([refilling[0].stack, refilling.at(-1).stack]).toEqual([[], ['deep']]);
  },
);

test('the spill of a full stack is whole, under 2 MB, and fits a laptop and a projector', async () => {
  const path = scratch();
  const files = { html: path('a.html'), trapLog: path('a.jsonl') };
  await trace(THREE_TRAPS, { ...files, checks: 'software', trigger: 'overflow' });
  const { cycles } = readTrapLog(files.trapLog).find(({ event }) => event === 'overflow')!;
  expect(statSync(files.html).size).toBeLessThan(2e6);

  await browser.open(files.html);
  const { cycle: first } = await look();
  for (const size of [LAPTOP, PROJECTOR, OLD_PROJECTOR]) {
    await browser.resize(size);
    await browser.click('#slider', 0.5);
    const { cycle, stack, ...seen } = await look();
    expect((cycle - first) / cycles).toBeCloseTo(0.5, 1);
    expect(seen).toMatchObject({ spilling: [], scrolls: false });
    expect([framesIn(stack), stack[0], stack.at(-1)]).toEqual([8192 / 8, 'sum-to', '%start']);
  }
  const before = await look();
  await browser.click('#stack .fold');
  expect((await look()).stack).not.toEqual(before.stack);
  await browser.click('#buttons button:last-child');
  expect((await look()).activity).not.toBe('overflow');
  expect((await press('Home')).cycle).toBe(first);
});

test("with no trigger the page has the first trap, and the program's text and data stay text", async () => {
  const path = scratch();
  const markup = '</script><img src=x onerror=alert(1)>$&';
  const text = `(define |<b>| #f)
    (define (|${markup}| x)
      (set! |<b>| (list x "<img src=y>" '<hr>)) ; <!-- <i>
      (car |<b>|))
    (for-each |${markup}| '(1 2))
    (display |${markup}|)`;
  await trace({ file: '<u>&amp;.scm', text }, { html: path('a.html') });
  await browser.resize(PROJECTOR);
  await browser.open(path('a.html'));
  const seen = await press('Shift+ArrowRight');
  expect(seen.episode).toMatch(/^eviction:1 .*\(1 "<img src=y>" <hr>\)/);
  expect(seen.line).toContain('; <!-- <i>');
  expect(seen.stack[0]).toBe(markup);
  const found = "[document.title, document.querySelectorAll('img, hr, u, script').length]";
  expect(await browser.evaluate(found)).toEqual(['<u>&amp;.scm · Flophouse', 2]);
});
