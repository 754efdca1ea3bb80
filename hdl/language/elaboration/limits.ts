import { DesignError } from './site.ts';

/** The most that a design may have of each thing. They stop a runaway design before memory or the call stack does. */
const LIMITS = {
  'bits in a value': 2 ** 16,
  'elements in a memory': 2 ** 32,
  'initial elements in a memory': 2 ** 24,
  operators: 2 ** 21,
  statements: 2 ** 19,
  'signals and memories': 2 ** 18,
  instances: 2 ** 17,
  'levels of instances': 200,
  'levels of structs or ports': 100,
  'levels of conditions': 1000,
} as const;

export type Limited = keyof typeof LIMITS;

export function requireAtMost(what: Limited, count: number): void {
  if (count <= LIMITS[what]) return;
  const [most, found] = [LIMITS[what], count].map((number) => number.toLocaleString('en-US'));
  throw new DesignError(`a design may have at most ${most} ${what}, and this makes ${found}`);
}
