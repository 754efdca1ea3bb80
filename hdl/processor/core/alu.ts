import { BA, BB, BFA } from '../architecture/fields.ts';
import { all, any, Bit, cat, component, input, mux, not, output, switchOn, uint } from '../../language/index.ts';
import type { Component } from '../../language/index.ts';
import { Word } from '../memory/ports.ts';
import { chosen, install } from '../parts/install.ts';
import type { SystemParameters } from '../parts/parameters.ts';
import { leadingZeros, logicOf, shift } from './bit-operations.ts';
import { conditionBit } from './branches.ts';
import { bitsOf, Controls, type Result } from './controls.ts';
import { divider } from './divider.ts';
import { hasControls } from './instruction-set.ts';
import { multiplier } from './multiplier.ts';
import { Specials } from './stages.ts';
import { addedUnits, ARITHMETIC_PORTS } from './units.ts';

const ports = {
  controls: input(Controls),
  pc: input(Word),
  word: input(Word),
  a: input(Word),
  b: input(Word),
  s: input(Word),
  specials: input(Specials),
  /** The special register that the instruction names. */
  special: input(Word),
  /** The operands are right, so a multiply or a divide may start. */
  runs: input(Bit),
  /** The instruction leaves the stage. */
  clear: input(Bit),
  /** It does so, and nothing older will undo it. */
  commits: input(Bit),
  working: output(Bit),
  sum: output(Word),
  result: output(Word),
  carry: output(Bit),
  overflow: output(Bit),
  greater: output(Bit),
};

/** Computes every result but a load's. A compare is b - a: the memory stage looks at it for zero. */
export function alu(machine: SystemParameters): Component<typeof ports> {
  return component('Alu', ports, (io) => {
    const { controls, word, a, b, s, clear } = io;
    const { cr, xer } = io.specials;
    const { result: unit, signed } = controls;

    const x = mux(controls.invertsA, a.not(), a);
    const carryIn = any(controls.carryIn.eq('one'), all(controls.carryIn.eq('carry'), xer.ca));
    const total = x.addWide(b).add(carryIn.zext(33));
    const sum = total.low(32);
    const shifted = shift(controls, word, s, b, a);

    const [multiplies, divides] = (['product', 'quotient'] as const).map((result) =>
      all(hasControls(machine, { result }), unit.eq(result)),
    );
    const operands = { clear, signed, a, b };
    const upper = controls.upperProduct;
    const product = install(machine, chosen(machine, multiplier), ARITHMETIC_PORTS, {
      ...operands,
      runs: all(multiplies, io.runs),
      upper,
    });
    const quotient = install(machine, chosen(machine, divider), ARITHMETIC_PORTS, {
      ...operands,
      runs: all(divides, io.runs),
    });
    const added = hasControls(machine, { result: 'unit' })
      ? addedUnits(machine, { runs: all(unit.eq('unit'), io.runs), commits: io.commits, word, a, b })
      : { result: Word.of(0), working: false };

    const combined = logicOf(controls, conditionBit(cr, bitsOf(word, BA)), conditionBit(cr, bitsOf(word, BB)));
    const field = cr.shr(cat(bitsOf(word, BFA).not(), uint(2).of(0))).low(4);
    const results: Record<Result, Word> = {
      sum,
      logic: logicOf(controls, s, b),
      shift: shifted.value,
      leadingZeros: leadingZeros(s),
      extend: mux(controls.size.eq('byte'), s.low(8).sext(32), s.low(16).sext(32)),
      product: product.result,
      quotient: quotient.result,
      special: io.special,
      conditions: cr,
      conditionBit: combined.repeat(4).zext(32),
      conditionField: field.zext(32),
      exceptions: cat(xer.so, xer.ov, xer.ca, Bit.of(0)).zext(32),
      link: io.pc.add(4),
      unit: added.result,
    };
    const chain = switchOn(unit);
    const built = (Object.keys(results) as Result[]).filter((result) => hasControls(machine, { result }));
    for (const result of built.slice(0, -1)) chain.case(result, () => io.result.set(results[result]));
    chain.default(() => io.result.set(results[built.at(-1)!]));

    const sumOverflows = x.xor(sum).and(b.xor(sum)).msb();
    io.sum.set(sum);
    io.working.set(any(all(multiplies, not(product.done)), all(divides, not(quotient.done)), added.working));
    io.carry.set(mux(unit.eq('shift'), shifted.carry, total.msb()));
    io.overflow.set(mux(multiplies, product.overflow, mux(divides, quotient.overflow, sumOverflows)));
    io.greater.set(sum.msb().xor(sumOverflows));
  });
}
