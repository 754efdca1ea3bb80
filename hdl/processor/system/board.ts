import type { MicroRom } from '../coprocessor/sequencer/microword.ts';
import { Host } from '../core/stages.ts';
import { any, Bit, component, input, instance, output, type Component } from '../../language/index.ts';
import { chip } from './chip.ts';
import { mainMemory } from './main-memory.ts';
import { monitor } from './monitor.ts';
import type { SystemParameters } from '../parts/parameters.ts';
import { guard } from './guard.ts';

const ports = { host: input(Host, {}), labelled: input(Bit, 0), stopped: output(Bit), retires: output(Bit) };

/** The chip with its main memory, the monitor and perhaps a guard: all that a simulator runs. */
export function board(parameters: SystemParameters, microcode?: MicroRom): Component<typeof ports> {
  const design = chip({ ...parameters, counting: true }, microcode);
  return component('Board', ports, (io) => {
    const { busRequest, busReply, outcome, reached, trap, stopped } = instance('chip', design, { host: io.host });
    busReply.set(instance('memory', mainMemory(parameters), { request: busRequest }).reply);
    instance('monitor', monitor(parameters.memoryBytes), {
      outcome,
      trap,
      labelled: io.labelled,
      resumes: io.host.resume,
    });
    const { memoryBytes, guarded = false } = parameters;
    io.stopped.set(any(stopped, guarded && instance('guard', guard(memoryBytes), { reached }).fault));
    io.retires.set(outcome.kind.eq('execute'));
  });
}
