import { PAGE, PAGE_BYTES } from '../architecture/memory-map.ts';
import { has } from '../core/controls.ts';
import { all, Bit, component, input, memory, mux, not, output, register, uint, when } from '../../language/index.ts';
import type { Component } from '../../language/index.ts';
import { Reached, Word } from '../memory/ports.ts';

const ports = { reached: input(Reached), fault: output(Bit) };

/** Stands in for Linux's paging. It only watches the chip's trace port, and the host fills in its table. */
export function guard(memoryBytes: number): Component<typeof ports> {
  return component('Guard', ports, ({ reached, fault }) => {
    const pages = memory('pages', uint(2), memoryBytes / PAGE_BYTES);
    const faulted = register('faulted', Bit);
    const address = register('address', Word);
    const page = pages.read(reached.address.shr(Math.log2(PAGE_BYTES)));
    const allowed = mux(reached.stores, has(page, PAGE.writable), has(page, PAGE.readable));
    // The stack cache lies above main memory, and has no pages.
    when(all(reached.valid, not(allowed), not(reached.address.msb())), () => {
      faulted.set(1);
      address.set(reached.address);
    });
    fault.set(faulted);
  });
}
