import { expect, test } from 'vitest';
import { estimate, interval, meanOf, quotient, withinNoise } from '../../../host/studies/estimates.ts';
import { Random } from '../../emulator/programs/random.ts';

const ofLogs = (...logs: number[]) => estimate(logs.map(Math.exp));
const logsOf = (given: ReturnType<typeof estimate>) => {
  const { value, low, high } = interval(given);
  return [low, value, high].map(Math.log);
};
const close = (...values: number[]) => values.map((value) => expect.closeTo(value, 2));

/** Student's data on sleep (1908). His ten differences have the interval 0.700 to 2.460. */
test("one sample has Student's interval", () => {
  expect(logsOf(ofLogs(1.2, 2.4, 1.3, 1.3, 0, 1, 1.8, 0.8, 4.6, 1.4))).toEqual(close(0.7, 1.58, 2.46));
});

/** Taken as independent, the two groups have 17.8 degrees of freedom and a standard error of 0.8491. */
test("a quotient has Welch's interval, with its degrees of freedom rounded down", () => {
  const first = ofLogs(0.7, -1.6, -0.2, -1.2, -0.1, 3.4, 3.7, 0.8, 0, 2);
  const second = ofLogs(1.9, 0.8, 1.1, 0.1, -0.1, 4.4, 5.5, 1.6, 4.6, 3.4);
  expect(logsOf(quotient(second, first))).toEqual(close(1.58 - 2.11 * 0.8491, 1.58, 1.58 + 2.11 * 0.8491));
});

test('figures with no noise have no width, and differ unless they are equal', () => {
  const [same, less] = [1, 0.99].map((ratio) => interval(estimate([ratio, ratio])));
  expect([same, withinNoise(same), withinNoise(less)]).toEqual([{ value: 1, low: 1, high: 1 }, true, false]);
});

test('a mean over programs with two layouts each finds a difference in pure noise at most once in twenty', () => {
  const random = new Random(1);
  const noise = () => [1, 2, 3, 4].reduce((total) => total + random.between(-1000, 1000), 0) / 1e5;
  const trial = () => meanOf([1, 1, 1, 2, 2, 3, 5].map((spread) => ofLogs(spread * noise(), spread * noise())));
  const alarms = Array.from({ length: 2000 }, trial).filter((each) => !withinNoise(interval(each))).length;
  expect(alarms).toBeGreaterThan(20);
  expect(alarms).toBeLessThanOrEqual(100);
});
