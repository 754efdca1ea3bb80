/** The limits that take seconds to reach. The rest are in tests/hdl/language/errors.test.ts. */
import { expect, test } from 'vitest';
import { TestBench } from '../../../emulator/simulator/index.ts';
import * as hdl from '../../../hdl/language/index.ts';
import { Bit, component, DesignError, elaborate, register, uint } from '../../../hdl/language/index.ts';

const empty = component('Empty', {}, () => {});

const endlessly = (declare: () => unknown) => () => {
  for (;;) declare();
};

function square(): void {
  const factor = register('factor', uint(32768));
  factor.set(factor.mul(factor).low(factor.width));
}

/** Every term is computed for the first sum, and waits for the second. */
function sumTwice(): void {
  const total = register('total', uint(32));
  const terms = Array.from({ length: 50_000 }, (_, i) => total.xor(i + 1));
  total.set([...terms, ...terms.toReversed()].reduce((sum, term) => sum.add(term)));
}

test.each([
  ['262,144 signals and memories', endlessly(() => hdl.wire('spare', Bit, 0))],
  ['524,288 statements', endlessly(() => hdl.when(true, () => {}))],
  ['131,072 instances', endlessly(() => hdl.instance('spare', empty))],
  ['1,000,000 operations on machine words', square],
  ['49,000 values in use at once', sumTwice],
])('a design with more than %s is refused', (limit, body) => {
  const start = () => new TestBench(elaborate(component('Top', {}, body))).step();
  expect(start).toThrow(expect.objectContaining({ name: DesignError.name, message: expect.stringContaining(limit) }));
});
