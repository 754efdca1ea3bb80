import { expect, test } from 'vitest';
import { svgWaveform } from '../../../waveforms/timing/svg.ts';
import { textWaveform } from '../../../waveforms/timing/text.ts';
import type { Trace, Waveform } from '../../../waveforms/timing/waveform.ts';

const trace = (name: string, width: number, values: number[], rest: Partial<Trace> = {}): Trace => ({
  name,
  width,
  values: values.map(BigInt),
  ...rest,
});

const waveform: Waveform = {
  firstCycle: 8,
  traces: [
    trace('valid', 1, [0, 1, 1, 0, 0, 1]),
    trace('state', 2, [0, 0, 1, 1, 1, 3], { enumeration: { name: 'State', codes: { idle: 0, copying: 1 } } }),
    trace('address', 32, [0, 0xfff0, 0xfff0, 4, 4, 4]),
    trace('step', 4, [15, 15, 1, 1, 8, 8], { signed: true }),
    trace('op', 8, [0, 1, 2, 2, 200, 0], { namer: (bits) => ['', 'a<b', 'x&y'][Number(bits)] }),
  ],
};

test('the text shows levels, members, numbers and named values, and widens cycles to fit them', () => {
  expect(`\n${textWaveform(waveform)}`).toBe(String.raw`
cycle    8   9    10  11  12   13
valid   ____/‾‾‾‾‾‾‾‾\________/‾‾‾
state   |idle    |copying     |3
address |0  |0xfff0  |4
step    |-1      |1      |-8
op      |   |a<b |x&y    |200 |`);
});

test('a long window continues below, and late cycles count from a round number', () => {
  const late = { firstCycle: 49_999_998, traces: waveform.traces.slice(0, 2) };
  expect(`\n${textWaveform(late, { columns: 36 })}`).toBe(String.raw`
cycle 49999900+  98  99  100  101
valid           ____/‾‾‾‾‾‾‾‾\____
state           |idle   |copying

cycle 49999900+  102      103
valid           _________/‾‾‾‾
state           |copying |3`);
});

test('odd windows: none, too narrow, ragged, and labels with control characters', () => {
  expect(textWaveform({ firstCycle: 0, traces: [trace('a', 1, [])] })).toBe('');
  expect(svgWaveform({ firstCycle: 0, traces: [] })).toMatch(/^<svg[^]*<\/svg>\n$/);
  expect(textWaveform(waveform, { columns: 1 }).split('\n\n')).toHaveLength(6);
  const ragged = { firstCycle: 0, traces: [trace('a', 1, [0]), trace('b', 1, [0, 1])] };
  expect(() => textWaveform(ragged)).toThrow('`b` has 2 cycles, but `a` has 1');
  const namer = (_: bigint, cycle: number) => `a\nb\x1b${cycle}`;
  expect(textWaveform({ firstCycle: 7, traces: [trace('x', 1, [0], { namer })] })).toBe('cycle  7\nx     |a b 7');
});

test('the picture has every label as text, inside the shape that it belongs to', () => {
  const svg = svgWaveform(waveform);
  const boxes = [...svg.matchAll(/<polygon points="([^"]+)".*\n<text x="([\d.]+)"[^>]*>([^<]*)</g)];
  const labels = boxes.map(([, points, centre, escaped]) => {
    const label = escaped.replace(/&#(\d+);/g, (_, code) => String.fromCharCode(code));
    const xs = points.split(' ').map(parseFloat);
    const half = (label.length * 0.6 * 12) / 2;
    expect(Number(centre) - half).toBeGreaterThan(Math.min(...xs));
    expect(Number(centre) + half).toBeLessThan(Math.max(...xs));
    return label;
  });
  expect(labels.join(' ')).toBe('idle copying 3 0 0xfff0 4 -1 1 -8 a<b x&y 200');
  expect(svg.match(/stroke="#888"/g)).toHaveLength(2);
});

test('the picture has an even clock, and a level changes on the edges where its value does', () => {
  const [clock, valid] = [...svgWaveform(waveform).matchAll(/<polyline points="([^"]+)"/g)].map(([, points]) =>
    points.split(' ').map((pair) => pair.split(',').map(Number)),
  );
  // The clock falls in the middle of each cycle, where every signal is steady. Zero is the top of a row.
  const middles = clock.filter((_, i) => i % 4 === 1).map(([x]) => x);
  expect(new Set(middles.slice(1).map((middle, i) => Math.round(middle - middles[i]))).size).toBe(1);
  expect(middles.map((middle) => Number(valid.findLast(([x]) => x < middle)![1] === 0))).toEqual([0, 1, 1, 0, 0, 1]);
});
