import { expect, expectTypeOf, test } from 'vitest';
import * as hdl from '../../../hdl/language/index.ts';
import { Bit, cat, component, elaborate, input, mux, output, sint, uint } from '../../../hdl/language/index.ts';
import type { Enum, SInt, UInt } from '../../../hdl/language/index.ts';

const Kind = hdl.enumeration('Kind', ['load', 'store']);
const Access = hdl.struct('Access', { kind: Kind, address: uint(32) }, { kind: 'store' });
const Request = hdl.struct('Request', { valid: Bit, access: Access, offset: sint(4) });

test('the types know the widths that are literal, and accept those that are not', () => {
  const lanes: number = 4;
  const ports = { word: input(uint(32)), request: input(Request), byte: output(uint(8), 0) };
  const design = component('Typed', ports, (io) => {
    expectTypeOf(io.word.bits(15, 8).width).toEqualTypeOf<8>();
    expectTypeOf(cat(io.word, io.request.valid).width).toEqualTypeOf<33>();
    expectTypeOf(mux(io.request.valid, 0, io.word).width).toEqualTypeOf<32>();
    expectTypeOf(hdl.select(io.request.valid, [io.word, 7]).width).toEqualTypeOf<32>();
    expectTypeOf(hdl.priority([[io.request.valid, 1]], io.word).width).toEqualTypeOf<32>();
    expectTypeOf(io.request.offset.sext(8)).toEqualTypeOf<SInt<8>>();
    expectTypeOf(mux(io.request.valid, io.request.access, { address: 4 }).kind).toEqualTypeOf<Enum<'load' | 'store'>>();
    const state = hdl.stateMachine('state', { idle: (goTo) => goTo('busy'), busy: (goTo) => goTo('idle') });
    expectTypeOf(state).toEqualTypeOf<Enum<'idle' | 'busy'>>();

    const computed: UInt<8> = io.word.low(2 * lanes);
    const forgotten: UInt = io.word;
    io.byte.set(computed.add(forgotten.high(8)));
    // @ts-expect-error The widths differ.
    expect(() => io.byte.set(io.word)).toThrow('width mismatch');
    // @ts-expect-error The signs differ.
    expect(() => io.word.lt(io.word.asSigned())).toThrow('type mismatch');
    // @ts-expect-error There is no such member.
    expect(() => io.request.access.kind.is('fetch')).toThrow('no member `fetch`');
  });
  expect(elaborate(design).registers).toHaveLength(1);
});

test('a struct packs its first field highest, fills in defaults and unpacks on the host', () => {
  const bits = Request.encode({ valid: true, access: { address: 0xcafe }, offset: -2 });
  expect(bits).toBe(0x3_0000_cafe_en);
  expect(Request.decode(bits)).toEqual({ valid: 1, access: { kind: 'store', address: 0xcafe }, offset: -2 });
});

test('the netlist prints with its hierarchy and names', () => {
  const toggle = component('Toggle', { enable: input(Bit), level: output(Bit) }, (io) => {
    const level = hdl.register('held', Bit, 1);
    hdl.when(io.enable, () => level.set(level.not()));
    io.level.set(level);
  });
  const top = component('Top', { go: input(Bit) }, (io) => void hdl.instance('toggle', toggle, { enable: io.go }));
  expect(hdl.printNetlist(elaborate(top)).split('\n')).toEqual([
    'top Top',
    'instance toggle: Toggle',
    '%0:1 = input ; input go',
    '%1:1 = wire %0 ; input toggle.enable',
    '%2:1 = register ; register toggle.held',
    '%3:1 = wire %2 ; output toggle.level',
    '%4:1 = not %2',
    '%5:1 = mux %1 %4 %2',
    '%2 <= %5, initially 1',
    '',
  ]);
});
