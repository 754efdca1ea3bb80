import { copyFileSync, readFileSync, writeFileSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { cached, type CacheOptions } from '../../emulator/tools/cache.ts';
import { runTool, ToolFailure, toolVersion } from '../../emulator/tools/outside-tools.ts';
import type { Device } from './families.ts';
import type { Net } from './mapped-module.ts';
import { INSTANCE } from './pins.ts';
import type { Mapping } from './yosys.ts';

export interface Timing {
  readonly megahertz: number;
  /** The design's nets on the critical path, in order, if it has been routed. */
  readonly nets?: readonly Net[];
}

interface Report {
  readonly fmax?: Readonly<Record<string, { readonly achieved: number }>>;
  readonly critical_paths: readonly { from: string; to: string; path: readonly { net?: string }[] }[];
}

export interface Attempt extends CacheOptions {
  readonly device: Device;
  readonly seed: number;
  /** Names the design in the report of progress. */
  readonly title: string;
}

const DESIGN = 'design.json';
const REPORT = 'report.json';
const LOG = 'log.txt';
const NO_ROOM = /Unable to place cell|Unable to find legal placement|Failed to expand region/;

/** The text of the file that `output` asks for, which is empty if the design does not fit. */
async function nextpnr(
  { file, area }: Mapping,
  doing: string,
  output: readonly [...flags: string[], product: string],
  { device, seed, title, cache, signal, onProgress }: Attempt,
): Promise<string> {
  if (area.luts > device.room.luts || area.ramBlocks > device.room.ramBlocks) return '';
  const product = output.at(-1)!;
  const flags = [...device.flags, '--seed', String(seed), '--timing-allow-fail', '--quiet', ...output];
  const { folder } = await cached(
    {
      kind: 'nextpnr',
      files: {},
      key: [basename(dirname(file)), flags, await toolVersion(device.placer, signal)],
      products: [product],
      async make(cwd) {
        onProgress?.(`${doing} ${title} with seed ${seed}`);
        copyFileSync(file, join(cwd, DESIGN));
        try {
          await runTool(device.placer, [...flags, '--json', DESIGN], { cwd, signal });
        } catch (error) {
          if (!(error instanceof ToolFailure && NO_ROOM.test(error.output))) throw error;
          writeFileSync(join(cwd, product), '');
        }
      },
    },
    cache,
  );
  return readFileSync(join(folder, product), 'utf8');
}

/** nextpnr's estimate of the clock rate once it has placed a design. Gives nothing if the design does not fit. */
export async function place(mapping: Mapping, attempt: Attempt): Promise<Timing | undefined> {
  const log = await nextpnr(mapping, 'placing', ['--no-route', '--log', LOG], attempt);
  const rate = [...log.matchAll(/Max frequency for clock .*: ([\d.]+) MHz/g)].at(-1);
  return rate && { megahertz: Number(rate[1]) };
}

/** Gives nothing if the design does not fit. */
export async function placeAndRoute(mapping: Mapping, attempt: Attempt): Promise<Timing | undefined> {
  const report: Report = JSON.parse(
    (await nextpnr(mapping, 'placing and routing', ['--report', REPORT], attempt)) || '{}',
  );
  if (!report.fmax) return undefined;
  const [{ achieved }] = Object.values(report.fmax);
  // The other paths start or end at a pin.
  const { path } = report.critical_paths.find(({ from, to }) => from === to)!;
  const nets = path.flatMap(({ net = '' }) => {
    const [, name, bit = '0'] = new RegExp(`^${INSTANCE}\\.(.*?)(?:\\[(\\d+)\\])?$`).exec(net) ?? [];
    return mapping.module.netnames[name]?.bits[Number(bit)] ?? [];
  });
  return { megahertz: Number(achieved.toFixed(2)), nets };
}
