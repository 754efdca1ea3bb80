/** What a debugger needs of the model and of the board, beyond what any engine offers. */
import { modelOf, registersOf, type Registers } from '../../emulator/engines/registers.ts';
import { presetRegisters } from '../../emulator/engines/rtl/preset.ts';
import type { TestBench } from '../../emulator/simulator/index.ts';
import { REGISTERS } from '../../hdl/processor/architecture/registers.ts';
import { TRAP_CAUSES, type TrapCause } from '../../hdl/processor/architecture/traps.ts';
import { hasCoprocessor } from '../../hdl/processor/architecture/units.ts';
import { Kind } from '../../hdl/processor/core/stages.ts';
import type { SystemParameters } from '../../hdl/processor/parts/parameters.ts';
import { SIGNALS } from '../../hdl/processor/system/signals.ts';
import type { StartedEngine } from '../run/engines.ts';

export interface Harness {
  /** How an instruction ended in the latest unit of time, if one did. */
  outcome(): 'retired' | TrapCause | undefined;
  /** The address of the instruction that will commit next, once it is about to. */
  upcoming(): number | undefined;
  /** Gives the program these registers, between two instructions. `meanwhile` may write to memory. */
  alter(registers: Registers, meanwhile?: () => void): void;
}

export function harnessFor(engine: StartedEngine, parameters: SystemParameters): Harness {
  return engine.bench ? boardHarness(engine, engine.bench, parameters) : modelHarness(engine);
}

function modelHarness(engine: StartedEngine): Harness {
  const isa = modelOf(engine);
  return {
    outcome: () => isa.lastTrap ?? 'retired',
    upcoming: () => isa.model.pc,
    alter({ pc, state, special }, meanwhile) {
      isa.model.pc = pc;
      isa.model.state.set(state);
      Object.assign(isa.coprocessor?.special ?? {}, special);
      meanwhile?.();
    },
  };
}

function boardHarness(engine: StartedEngine, bench: TestBench, parameters: SystemParameters): Harness {
  const { memory } = SIGNALS.stages;
  const [kind, valid, pc] = [SIGNALS.kind, memory.valid, memory.pc].map((path) => bench.probe(path));
  const optional = (has: boolean | undefined, path: string): (() => number) => (has ? bench.probe(path) : () => 0);
  const [traps, cause] = [SIGNALS.trap.valid, SIGNALS.trap.cause].map((path) =>
    optional(hasCoprocessor(parameters.units), path),
  );
  const faulted = optional(parameters.guarded, SIGNALS.guard.faulted);
  const retires = Number(Kind.encode('execute'));

  /** Holds the core in reset for a cycle, which empties its pipeline and keeps its caches. */
  function restart({ pc, state }: Registers): void {
    bench.poke(memory.valid, 0);
    bench.poke(SIGNALS.halted, 'reset');
    bench.poke(SIGNALS.host.entry, pc);
    bench.poke(SIGNALS.host.value, state[REGISTERS.stack] >>> 0);
    bench.step();
  }

  return {
    outcome: () => (traps() ? TRAP_CAUSES[cause()] : kind() === retires && !faulted() ? 'retired' : undefined),
    upcoming: () => (valid() ? pc() : undefined),
    // The instructions in the pipeline have read their operands already, and a cache may be moving a line.
    alter(registers, meanwhile) {
      const before = registersOf(engine, parameters);
      do restart(before);
      while (bench.peek(SIGNALS.busy));
      restart(registers);
      presetRegisters(bench, parameters, registers);
      meanwhile?.();
      restart(registers);
    },
  };
}
