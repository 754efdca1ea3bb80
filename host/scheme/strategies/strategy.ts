import type { Code } from '../codegen/code.ts';
import type { Frame, Site } from '../codegen/frame.ts';

/**
 * A way to represent continuations. This is its calling sequence; capture, throw and the collector's view of frames are
 * in its runtime, which defines what docs/runtime.md lists.
 */
export interface Strategy {
  /** Its files in host/scheme/runtime. */
  readonly runtime: readonly string[];

  /** Makes a frame, with r1 pointing at it and the link register saved in it. `site` is the place before that. */
  push(code: Code, frame: Frame, site: Site): void;

  /** Restores the link register, and disposes of the frame. */
  pop(code: Code, frame: Frame): void;
}
