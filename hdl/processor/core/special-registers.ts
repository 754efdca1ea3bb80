import { BF, BT, FXM } from '../architecture/fields.ts';
import { XER_BITS } from '../architecture/special-registers.ts';
import { all, any, Bit, cat, component, input, mux, not, output, register, switchOn } from '../../language/index.ts';
import { struct, uint, when, wire, type UInt, type ValueOf } from '../../language/index.ts';
import { Word } from '../memory/ports.ts';
import { decrementsCount } from './branches.ts';
import { bitsOf, Controls, has, links, records, setsOverflow, setsSpecial } from './controls.ts';
import { Exceptions, Host, MemorySlot, Redirect, Specials } from './stages.ts';

const FLAGS = ['so', 'ov', 'ca'] as const;

const Reservation = struct('Reservation', { valid: Bit, word: uint(30) });

export function xerWord(xer: ValueOf<typeof Exceptions>): Word {
  return FLAGS.reduce((word, flag) => word.or(mux(xer[flag], Word.of(XER_BITS[flag]), 0)), xer.byteCount.zext(32));
}

const ports = {
  /** What is in the memory stage, and its rS. */
  slot: input(MemorySlot),
  data: input(Word),
  retires: input(Bit),
  /** A piece of it stores, or it traps or stops. */
  stores: input(Bit),
  fails: input(Bit),
  /** The coprocessor's write to LR. */
  link: input(Redirect),
  host: input(Host),
  committed: output(Specials),
  /** What they will hold if the instruction retires, which is what the instructions behind it see. */
  next: output(Specials),
  /** There is a reservation on the word that it addresses. */
  reserved: output(Bit),
};

/** CR, XER, LR, CTR and the reservation, all of which change as an instruction leaves the memory stage. */
export const specialRegisters = component('SpecialRegisters', ports, (io) => {
  const { slot, data, host } = io;
  const { word, result } = slot;
  const controls = Controls.unpack(slot.controls);
  const now = register('now', Specials);
  const reservation = register('reservation', Reservation);
  const reserved = all(reservation.valid, reservation.word.eq(result.high(30)));
  const next = wire('after', Specials, now);
  const merged = (mask: Word, value: Word): Word => now.cr.and(mask.not()).or(value.and(mask));

  when(slot.valid, () => {
    when(controls.setsCarry, () => next.xer.ca.set(slot.carry));
    when(setsOverflow(controls, word), () => next.xer.set({ ov: slot.overflow, so: any(now.xer.so, slot.overflow) }));
    when(controls.result.eq('exceptions'), () => next.xer.set({ so: 0, ov: 0, ca: 0 }));
    when(setsSpecial(controls, 'xer'), () => {
      for (const flag of FLAGS) next.xer[flag].set(has(data, XER_BITS[flag]));
      next.xer.byteCount.set(data.low(next.xer.byteCount.width));
    });
    when(links(controls, word), () => next.lr.set(result));
    when(setsSpecial(controls, 'lr'), () => next.lr.set(data));
    when(decrementsCount(controls, word), () => next.ctr.set(now.ctr.sub(1)));
    when(setsSpecial(controls, 'ctr'), () => next.ctr.set(data));

    const { condition } = controls;
    const recording = records(controls, word);
    when(any(recording, condition.ne('none')), () => {
      const field = mux(condition.is('compare', 'bit', 'field'), bitsOf(word, BF), 0);
      const within = mux(condition.eq('bit'), uint(4).of(8).shr(bitsOf(word, BT).low(2)), 15);
      const mask = within.zext(32).shl(cat(field.not(), uint(2).of(0)));
      const several = condition.eq('fields');
      const bits = fieldValue(slot, controls, reserved, next.xer.so);
      next.cr.set(merged(mux(several, fieldsMask(bitsOf(word, FXM)), mask), mux(several, data, bits.repeat(8))));
    });
  });

  when(any(io.fails, all(reserved, io.stores)), () => reservation.valid.set(0));
  when(io.retires, () => {
    now.set(next);
    when(controls.reservation, () => reservation.set({ valid: controls.command.eq('load'), word: result.high(30) }));
  });
  when(io.link.valid, () => now.lr.set(io.link.pc));
  when(all(host.resume, host.returns), () => now.cr.set(cat(now.cr.high(3), host.failed, now.cr.low(28))));

  io.committed.set(now);
  io.next.set(next);
  io.reserved.set(reserved);
});

function fieldsMask(fields: UInt): Word {
  return cat(...Array.from({ length: 8 }, (_, i) => fields.bit(7 - i).sext(4)));
}

/** The four bits for one field of CR: less, greater, equal and summary overflow. */
function fieldValue(slot: MemorySlot, controls: Controls, reserved: Bit, so: Bit): UInt {
  const { result } = slot;
  const equal = result.isZero();
  const greater = mux(controls.signed, slot.greater, not(slot.carry));
  const bits = wire('field', uint(4));
  switchOn(controls.condition)
    .case('compare', () => bits.set(cat(not(any(greater, equal)), greater, equal, so)))
    .case(['bit', 'field'], () => bits.set(result.low(4)))
    .case('reservation', () => bits.set(cat(uint(2).of(0), reserved, so)))
    .default(() => bits.set(cat(result.msb(), not(any(result.msb(), equal)), equal, so)));
  return bits;
}
