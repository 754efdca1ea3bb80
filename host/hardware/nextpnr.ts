import { readFileSync, writeFileSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { cached, type CacheOptions } from '../../emulator/tools/cache.ts';
import { runTool, ToolFailure, toolVersion } from '../../emulator/tools/outside-tools.ts';
import type { Net } from './mapped-module.ts';
import { INSTANCE } from './pins.ts';
import type { Mapping } from './yosys.ts';

export interface Routing {
  readonly megahertz: number;
  /** The design's nets on the critical path, in order. */
  readonly nets: readonly Net[];
}

interface Report {
  readonly fmax?: Readonly<Record<string, { readonly achieved: number }>>;
  readonly critical_paths: readonly { from: string; to: string; path: readonly { net?: string }[] }[];
}

const PRODUCT = 'report.json';
const NO_ROOM = /Unable to place cell|Unable to find legal placement|Failed to expand region/;

/** Places and routes a design on the device that `device` selects. Gives nothing if it does not fit. */
export async function placeAndRoute(
  { file, module }: Mapping,
  device: readonly string[],
  seed: number,
  title: string,
  { cache, signal, onProgress }: CacheOptions,
): Promise<Routing | undefined> {
  const flags = [...device, '--seed', String(seed), '--timing-allow-fail', '--quiet', '--report', PRODUCT];
  const { folder } = await cached(
    {
      kind: 'nextpnr',
      files: {},
      key: [basename(dirname(file)), flags, await toolVersion('nextpnr-ice40')],
      products: [PRODUCT],
      async make(cwd) {
        onProgress?.(`placing and routing ${title} with seed ${seed}`);
        try {
          await runTool('nextpnr-ice40', [...flags, '--json', file], { cwd, signal });
        } catch (error) {
          if (!(error instanceof ToolFailure && NO_ROOM.test(error.output))) throw error;
          writeFileSync(join(cwd, PRODUCT), '{}');
        }
      },
    },
    cache,
  );
  const report: Report = JSON.parse(readFileSync(join(folder, PRODUCT), 'utf8'));
  if (!report.fmax) return undefined;
  const [{ achieved }] = Object.values(report.fmax);
  // The other paths start or end at a pin.
  const { path } = report.critical_paths.find(({ from, to }) => from === to)!;
  const nets = path.flatMap(({ net = '' }) => {
    const [, name, bit = '0'] = new RegExp(`^${INSTANCE}\\.(.*?)(?:\\[(\\d+)\\])?$`).exec(net) ?? [];
    return module.netnames[name]?.bits[Number(bit)] ?? [];
  });
  return { megahertz: achieved, nets };
}
