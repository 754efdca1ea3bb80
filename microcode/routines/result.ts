import { DESCRIPTOR, EXPECTATIONS } from '../../hdl/processor/architecture/frames.ts';
import { IMMEDIATES } from '../../hdl/processor/architecture/objects.ts';
import { REGISTERS } from '../../hdl/processor/architecture/registers.ts';
import type { Routine } from '../assembler/source.ts';
import {
  add,
  and,
  anyBits,
  branchIf,
  branchUnless,
  equal,
  finish,
  goto,
  loadHeap,
  set,
} from '../assembler/transfers.ts';
import { describeFrame, loadResume, stepOver } from './frames.ts';
import { moving } from './objects.ts';

const { expectationMask } = DESCRIPTOR;
const readExpectation = set('value', and('heapWord', expectationMask));
const pop = set(REGISTERS.stack, 'address');

/** A result points into the frame that is being popped, so what the caller expects decides its fate (Baker §5I). */
export const result: Routine = [
  [describeFrame, set('pc', add('pc', 4))],
  '.caller',
  [branchUnless('ordinaryFrame', '.unusual'), readExpectation],
  [branchIf(anyBits('value', expectationMask), '.cheaper')],
  '.evict',
  moving('selected'),
  [set('selected', 'value')],
  [pop, goto('scan')],

  '.cheaper',
  [branchIf(equal('value', EXPECTATIONS.frame), '.keep')],
  '.discard',
  [branchIf(equal('value', EXPECTATIONS.truth), '.truth')],
  [set('selected', IMMEDIATES.unspecified), goto('.pop')],
  '.truth',
  [set('selected', IMMEDIATES.true)],
  '.pop',
  [pop, finish],
  '.keep',
  [set('pc', add('resume', 4))],
  [set(REGISTERS.keeper, 'frame'), finish],

  '.unusual',
  ...stepOver('.inHeap', '.caller'),
  '.inHeap',
  [loadResume],
  [loadHeap('heapWord', 'frames')],
  [readExpectation, branchUnless(anyBits('heapWord', expectationMask), '.evict')],
  [branchIf(equal('value', EXPECTATIONS.frame), '.evict'), goto('.discard')],
];
