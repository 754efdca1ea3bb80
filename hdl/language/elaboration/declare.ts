import type { Instance } from './context.ts';
import { type Declaration, Driver, type Leaf } from './driver.ts';
import type { Net } from './net.ts';
import { Site } from './site.ts';

export interface SignalRequest extends Pick<Declaration, 'kind' | 'name' | 'sealed'> {
  readonly leaves: readonly Leaf[];
  /** One for each leaf. */
  readonly fallbacks?: readonly Net[];
  readonly site?: Site;
}

/** Declares one signal of `instance` for each leaf, and returns their nets. */
export function declareSignals(instance: Instance, request: SignalRequest): Net[] {
  const { kind, leaves, fallbacks, sealed, site = new Site() } = request;
  const fields = leaves.map((leaf) => leaf.field);
  const name = instance.claim(request.name, fields);
  return leaves.map((leaf, i) => {
    const driver = new Driver({
      kind,
      name: name + leaf.field,
      leaf,
      instance,
      site,
      sealed,
      fallback: fallbacks?.[i],
    });
    driver.owner?.epilogue.push(() => driver.finish());
    return driver.net;
  });
}
