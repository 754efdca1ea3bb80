/** Memory as gdb reads it: the program's own, and for Scheme the `LEDGER` of the calls in progress. */
import { REGISTERS } from '../../hdl/processor/architecture/registers.ts';
import type { Caller } from '../elf/callers.ts';
import type { Locator } from '../run/locator.ts';
import { LEDGER } from '../scheme/debug-info/dwarf.ts';
import type { Debuggee } from './debuggee.ts';

/** The view holds until the program runs or is changed. It gives the bytes up to the first that cannot be read. */
export function viewMemory(debuggee: Debuggee, locator: Locator): (address: number, length: number) => number[] {
  let walked: readonly Caller[] | undefined;
  const callers = (): readonly Caller[] => (walked ??= [...locator.callers(debuggee.registers(), debuggee.memory)]);
  // The oldest call has a record too, though no caller.
  const start = (): number => LEDGER.end - LEDGER.recordBytes * (callers().length + 1);

  function ledgerWord(address: number): number | undefined {
    if (address === LEDGER.present) return 1;
    if (address === LEDGER.distance) return start() - debuggee.registers().state[REGISTERS.scratch];
    if (debuggee.canRead(address) || address >= LEDGER.end || address < start()) return undefined;
    const caller = callers().at(Math.floor((address - start()) / LEDGER.recordBytes));
    return caller?.[address % LEDGER.recordBytes === LEDGER.returnAddress ? 'returnAddress' : 'frame'] ?? 0;
  }

  return (address, length) => {
    const bytes: number[] = [];
    for (let at = address; at < address + length; at++) {
      const word = locator.code.program.info && ledgerWord(at - (at % 4));
      if (word === undefined && !debuggee.canRead(at)) break;
      bytes.push(word === undefined ? debuggee.memory.readBytes(at, 1)[0] : (word >>> (24 - 8 * (at % 4))) & 0xff);
    }
    return bytes;
  };
}
