/** The seam of a branch predictor. Whatever it says, the program does the same; only the cycles change. */
import { all, Bit, enumeration, input, output, priority, struct, type ValueOf } from '../../language/index.ts';
import { Fetch, Word } from '../memory/ports.ts';
import { hasHint, isConditional } from './branches.ts';
import { links, type Controls } from './controls.ts';
import { Redirect } from './stages.ts';

/** A `return` goes to LR without linking. Any other branch to LR or CTR is `indirect`. */
const BranchKind = enumeration('BranchKind', ['none', 'direct', 'return', 'indirect']);

export const Branch = struct('Branch', {
  kind: BranchKind,
  pc: Word,
  conditional: Bit,
  links: Bit,
  /** Of a conditional branch: its target lies before it, and its hint bit is set. */
  backward: Bit,
  hinted: Bit,
});

/** What became of a branch, or of another instruction that was wrongly taken for one. */
export const Resolved = struct('Resolved', { valid: Bit, branch: Branch, taken: Bit, mispredicted: Bit });

/** A predictor of directions. A branch that it rightly calls taken costs one cycle, and a wrong guess two. */
export const PREDICTOR_PORTS = {
  /** The instruction in the decode stage. */
  branch: input(Branch),
  /** Matters only if the branch is conditional. */
  taken: output(Bit),
  /** The instruction that leaves the execute stage. */
  resolved: input(Resolved),
};

/** A predictor of addresses too. A right `leap` costs nothing. */
export const TARGET_PREDICTOR_PORTS = {
  ...PREDICTOR_PORTS,
  fetch: input(Fetch),
  /** Where to go on after the word at `fetch.address`. */
  leap: output(Redirect),
  /** Where `branch` will go, if it did not leap and its LR or CTR is not yet known. */
  target: output(Word),
  /** Where the resolved branch goes if it is taken. */
  resolvedTarget: input(Word),
};

export function branchOf(controls: Controls, word: Word, pc: Word): ValueOf<typeof Branch> {
  const { branch } = controls;
  return Branch.of({
    kind: priority(
      [
        [branch.is('always', 'conditional'), 'direct'],
        [all(branch.eq('lr'), links(controls, word).not()), 'return'],
        [branch.is('lr', 'ctr'), 'indirect'],
      ],
      BranchKind.of('none'),
    ),
    pc,
    conditional: isConditional(controls, word),
    links: links(controls, word),
    backward: all(branch.eq('conditional'), word.bit(15)),
    hinted: hasHint(word),
  });
}
