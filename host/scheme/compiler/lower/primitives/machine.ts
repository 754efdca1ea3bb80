/** The machine itself, for the runtime: its registers, its system calls and the coprocessor. */
import { FIXNUM } from '../../../../../hdl/processor/architecture/objects.ts';
import { REGISTERS } from '../../../../../hdl/processor/architecture/registers.ts';
import { op } from '../../../../assembler/mnemonics.ts';
import type { Instruction } from '../../../../assembler/program.ts';
import { ARGUMENT_REGISTERS, conventionOf } from '../../codegen/conventions.ts';
import { UNSPECIFIED } from '../../flow/builder.ts';
import type { Operand } from '../../flow/flow.ts';
import { fixed, nameIn, type Primitive, type Primitives } from './primitive.ts';

/** An instruction with a constant that comes first among the primitive's operands. */
function withNumber(name: string, result: boolean, make: (number: number, register: number) => Instruction): Primitive {
  return {
    signature: result ? 'w' : 'ww',
    value: ({ flow }, number, ...operands) =>
      flow.add(
        { kind: 'machine', name, make: (register) => make(fixed(number), register) },
        operands,
        result ? flow.rawTemp() : undefined,
      ) ?? UNSPECIFIED,
  };
}

function exit(signature: string, registers: readonly number[], instructions: () => Instruction[]): Primitive {
  return {
    signature,
    form(lowering, node) {
      const operands = lowering.operands(node);
      lowering.flow.end(
        { kind: 'exit', registers: registers.slice(0, operands.length), instructions: instructions() },
        operands,
      );
    },
  };
}

const { result } = REGISTERS;

export const MACHINE: Primitives = {
  '%register': { signature: 'w', value: (_, number): Operand => ({ kind: 'register', number: fixed(number) }) },
  '%set-register!': {
    signature: 'ww',
    value({ flow }, number, value) {
      flow.add({ kind: 'compute', operation: 'move' }, [value], { kind: 'register', number: fixed(number) });
      return UNSPECIFIED;
    },
  },
  '%special': withNumber('mfspr', true, (number, register) => op.mfspr(register, number)),
  '%set-special!': withNumber('mtspr', false, (number, register) => op.mtspr(number, register)),
  '%time-base': withNumber('mftb', true, (number, register) => op.mftb(register, number)),
  /** `(%udi opcode word [word])`: an instruction that a unit adds. */
  '%udi': {
    signature: 'www?',
    value: ({ flow }, opcode, ...operands) =>
      flow.add(
        { kind: 'machine', name: 'udi', make: (rt, ra, rb = 0) => op.udi(rt, ra, rb, fixed(opcode)) },
        operands,
        flow.rawTemp(),
      ),
  },
  '%mark!': {
    signature: 'w',
    value: ({ flow }, address) =>
      flow.add({ kind: 'machine', name: 'mark', make: op.mark }, [address], undefined) ?? UNSPECIFIED,
  },
  /** Only where there is no frame, and no live value points into the stack cache. */
  '%capture!': {
    signature: '',
    value: ({ flow }) =>
      flow.add({ kind: 'handle', callee: { label: undefined, registers: [] } }, [], undefined) ?? UNSPECIFIED,
  },
  /** `(%throw! value continuation)`. */
  '%throw!': exit('vv', ARGUMENT_REGISTERS, () => [op.throw(ARGUMENT_REGISTERS[1])]),
  /** The program's own return, which may underflow. */
  '%return-to-link': exit('', [], () => [op.blr()]),
  '%jump-to-count': exit('', [], () => [op.bctr()]),
  '%routine': {
    signature: 'v',
    form: (lowering, { operands }, context) =>
      lowering.deliver({ kind: 'address', label: lowering.linkage.routine(nameIn(operands[0])) }, context),
  },
  /** `(%enter 'routine argument ...)` goes on in assembly language, where there is no frame. */
  '%enter': {
    signature: 'vv*',
    form(lowering, node) {
      const [name, ...given] = node.operands;
      const operands = lowering.operands({ ...node, operands: given });
      const registers = conventionOf(lowering.clause.declared).parameters.slice(0, given.length);
      lowering.flow.end(
        { kind: 'exit', registers, instructions: [op.b(lowering.linkage.routine(nameIn(name)))] },
        operands,
      );
    },
  },
  /** `(%system-call number word ...)`, as the whole body of a procedure. It returns a fixnum, negated on failure. */
  '%system-call': {
    signature: 'ww*',
    form(lowering, node) {
      const [number, ...operands] = lowering.operands(node);
      const instructions = [
        op.li(0, fixed(number)),
        op.sc(),
        op.slwi(result, result, FIXNUM.shift),
        op.bnslr(),
        op.neg(result, result),
        op.blr(),
      ];
      lowering.flow.end(
        { kind: 'exit', registers: ARGUMENT_REGISTERS.slice(0, operands.length), instructions },
        operands,
      );
    },
  },
};
