import type { Guard } from './guards.ts';
import type { Node, Write } from './node.ts';

export type Action =
  /** Gives a node its value, without branching. */
  | { readonly kind: 'compute'; readonly node: Node }
  /** Gives a choice the value of one of its arms. */
  | { readonly kind: 'assign'; readonly node: Node; readonly value: Node }
  | { readonly kind: 'store'; readonly state: Node; readonly value: Node }
  | { readonly kind: 'write'; readonly write: Write }
  | { readonly kind: 'stop'; readonly condition: Node }
  | { readonly kind: 'exit'; readonly declines: boolean };

/** An action, to be done in the cycles where its guard holds. */
export interface Task {
  readonly action: Action;
  readonly guard: Guard;
  /** The tasks that must come first. */
  readonly after: Task[];
}

export function operandsOf(action: Action): readonly Node[] {
  switch (action.kind) {
    case 'compute':
      return action.node.args;
    case 'assign':
    case 'store':
      return [action.value];
    case 'write': {
      const { index, value, mask } = action.write;
      return mask ? [index, value, mask] : [index, value];
    }
    case 'stop':
      return [action.condition];
    case 'exit':
      return [];
  }
}
