import type { Join } from '../flow/builder.ts';

/** What is to be done with the value of the node that is being lowered. */
export type Context =
  | { readonly kind: 'tail' }
  | { readonly kind: 'value' | 'effect'; readonly join: Join }
  /** A value that is true goes with the path to `yes`, as in `or`. */
  | { readonly kind: 'unless-false'; readonly yes: Join; readonly no: Join }
  | { readonly kind: 'test'; readonly yes: Join; readonly no: Join };
