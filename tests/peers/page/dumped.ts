/** The machine as a dump of the whole run has it, to hold a page against. */
import { SIGNALS } from '../../../hdl/processor/system/signals.ts';
import { readDump } from '../../waveforms/vcd/read-dump.ts';

const REGISTER_FILE = 'chip.core.registers.r';
const PORTS = [SIGNALS.mainWrite, SIGNALS.sideWrite];

/** For `--signals`. */
export const DUMPED = ['view', REGISTER_FILE, ...PORTS.flatMap((port) => Object.values(port))];

export function dumped(file: string) {
  const { names, cycles } = readDump(file);
  /** Undefined where the signal floats, or the machine lacks it. */
  const at = (name: string, cycle: number) => {
    const bits = parseInt(cycles.get(cycle)![names.indexOf(name)], 2);
    return Number.isNaN(bits) ? undefined : bits;
  };
  const storesIn = (cycle: number) =>
    PORTS.filter(({ valid }) => at(valid, cycle)).map(({ address, data, lanes }) => ({
      address: at(address, cycle)! - (at(address, cycle)! % 4),
      bits: at(lanes, cycle) === 0b1111 ? at(data, cycle) : undefined,
    }));
  const history = new Map<number, { cycle: number; bits?: number }[]>();
  for (const cycle of cycles.keys()) {
    for (const { address, bits } of storesIn(cycle)) {
      history.set(address, [...(history.get(address) ?? []), { cycle, bits }]);
    }
  }
  return {
    at,
    storesIn,
    /** After a cycle. */
    register: (number: number, cycle: number) => at(`${REGISTER_FILE}.at${number}`, cycle + 1)!,
    /** After a cycle, if the run has stored the whole word by then. */
    word: (address: number, cycle: number) => history.get(address)?.findLast((store) => store.cycle <= cycle)?.bits,
  };
}
