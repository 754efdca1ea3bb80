import type { CellId, Memory, Netlist } from '../../netlist/netlist.ts';
import { registerChoice, wireChoice } from '../choices.ts';
import { type EmittedDesign, printHierarchy } from '../hierarchy.ts';
import { indent, paragraphs } from '../lines.ts';
import type { Instance, Module } from '../module.ts';
import { wordSet } from '../namespace.ts';
import { Expressions, literal } from './expressions.ts';
import { Mem, type Storage, Vector } from './memories.ts';
import { connection } from './statements.ts';
import { verification } from './verification.ts';

const VERSION = '6.0.0';

/** The specification reserves no word, but firtool has keywords, and other readers stumble on the names of operations. */
export const RESERVED = wordSet(`
  Analog AnyRef AsyncReset Bool Clock Domain Double FIRRTL Fixed Inst Integer List Path Probe RWProbe Registry Reset
  SInt String UInt Unknown add and andr asAsyncReset asClock asReset asSInt asUInt assert assume attach bits case cat
  circuit class cmem connect const contract cover cvt declgroup define defname div domain domain_define domains dshl
  dshr else enablelayer eq extclass extmodule false fflush flip force force_initial formal fprintf geq group gt head
  infer input insert inst instchoice intmodule intrinsic invalid invalidate is knownlayer layer layerblock leq lt
  match mem module mport mul mux neg neq new node not object of old option or orr output pad parameter printf probe
  propassert propassign public rdwr read ref reg regreset release release_initial rem requires rwprobe shl shr
  simulation skip smem stop sub symbolic tail true type undefined version when wire with write xor xorr`);

export interface FirrtlOptions {
  /** Memories of up to this depth are vectors of registers; `Infinity` makes all of them so. The default is 32. */
  readonly vectorDepth?: number;
}

/**
 * A design as FIRRTL. FIRRTL has no power-on values, so the circuit needs a cycle of `reset`, and a memory with initial
 * contents is a vector whatever its depth. The elements of any other `mem` are indeterminate until they are written.
 */
export function emitFirrtl(netlist: Netlist, { vectorDepth = 32 }: FirrtlOptions = {}): EmittedDesign {
  const isVector = ({ depth, contents, writes }: Memory): boolean =>
    depth <= vectorDepth || writes.length === 0 || contents.some((element) => element !== 0n);
  const print = (module: Module): string[] => printModule(module, isVector);
  const { modules, ...design } = printHierarchy(netlist, { reserved: RESERVED, readsOutputs: true, print });
  const body = modules.map(({ name, lines }) => [
    `${name === design.top ? 'public ' : ''}module ${name} :`,
    ...indent(lines.length > 0 ? lines : ['skip']),
  ]);
  const lines = [`FIRRTL version ${VERSION}`, `circuit ${design.top} :`, ...indent(paragraphs(body))];
  return { ...design, text: `${lines.join('\n')}\n` };
}

function printModule(module: Module, isVector: (memory: Memory) => boolean): string[] {
  const { layout, cells, ports, registers, instances, driven } = module;
  const storage = new Map<number, Storage>();
  const logic = new Expressions(module, ({ memory, args }) => storage.get(memory)!.read(args[0]));
  for (const [index, memory] of module.memories)
    storage.set(index, new (isVector(memory) ? Vector : Mem)(logic, memory));

  const typed = (id: CellId): string => `${logic.value(id)} : UInt<${cells[id].width}>`;
  const portCells = new Set(ports.map(({ cell }) => cell));
  const drive = (id: CellId): string[] => {
    const name = logic.value(id);
    if (!layout.statements.has(id))
      return [`${portCells.has(id) ? `connect ${name},` : `node ${name} =`} ${logic.logic(id)}`];
    return [...(portCells.has(id) ? [] : [`wire ${typed(id)}`]), ...connection(logic, name, wireChoice(module, id))];
  };
  const body = [
    driven.flatMap(drive),
    instances.flatMap((instance) => connectInputs(logic, instance)),
    registers.flatMap((register) => connection(logic, logic.value(register.cell), registerChoice(module, register))),
    verification(logic),
  ];
  const memories = [...storage.values()];
  return paragraphs([
    [
      ...(module.isClocked ? ['input clock : Clock', 'input reset : UInt<1>'] : []),
      ...ports.map(({ kind, cell }) => `${kind} ${typed(cell)}`),
    ],
    instances.map(({ name, module }) => `inst ${name} of ${module.name}`),
    registers.map(
      ({ cell, initial }) => `regreset ${typed(cell)}, clock, reset, ${literal(cells[cell].width, initial)}`,
    ),
    ...memories.map((memory) => memory.declaration()),
    ...body,
    ...memories.map((memory) => memory.connections()),
  ]);
}

function connectInputs(logic: Expressions, { name, module }: Instance): string[] {
  const inputs = module.ports.filter(({ kind }) => kind === 'input');
  return [
    ...(module.isClocked ? ['clock', 'reset'] : []).map((port) => `connect ${name}.${port}, ${port}`),
    ...inputs.map(({ cell }) => `connect ${name}.${module.names.get(cell)}, ${logic.value(cell)}`),
  ];
}
