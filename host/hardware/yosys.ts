import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { cached, type CacheOptions } from '../../emulator/tools/cache.ts';
import { runTool, toolVersion } from '../../emulator/tools/outside-tools.ts';
import { emitVerilog, UserError, type EmittedDesign, type Netlist } from '../../hdl/language/index.ts';
import { FAMILIES, type Area, type FamilyName } from './families.ts';
import { areaOf, type MappedModule } from './mapped-module.ts';
import { PINS, pinsText } from './pins.ts';

export interface Mapping {
  /** The design alone, flattened. */
  readonly module: MappedModule;
  readonly area: Area;
  /** The file of the design within its pins, for nextpnr. */
  readonly file: string;
}

const PRODUCT = 'mapped.json';

/** The signal that gathers the coprocessor's checks. */
export const TRAP = 'coprocessor.trap';

/** A design without what synthesis ignores, so that an edit to a message or a move of the source finds the same result. */
export function synthesisable(netlist: Netlist): EmittedDesign {
  const design = emitVerilog({ ...netlist, assertions: [], covers: [], prints: [] });
  if (design.ports.some(({ direction }) => direction === 'output')) return design;
  throw new UserError(`${design.top} has no output, so synthesis would leave nothing of it`);
}

/** Maps a design to the cells of a family. `title` names it in the report of progress. */
export async function mapToCells(
  design: EmittedDesign,
  family: FamilyName,
  title: string,
  { cache, signal, onProgress }: CacheOptions,
): Promise<Mapping> {
  const trap = design.places.get(TRAP);
  const script = [
    'read_verilog design.v',
    // The pins stay a module apart, so that they are not counted.
    `setattr -mod -set keep_hierarchy 1 ${design.top}`,
    // Paths are traced through it, and the mapper ABC9 keeps no other inner name.
    ...(trap ? [`setattr -set keep 1 ${trap.module}/w:${trap.name}`] : []),
    // The last stage would name each anonymous net after some neighbour, and so mislabel the critical path.
    `${FAMILIES[family].synthesis} -top ${PINS} -run :check`,
    // A current Yosys leaves one of these where it has flattened an instance.
    'delete t:$scopeinfo',
    'blackbox =A:whitebox',
    `write_json ${PRODUCT}`,
  ].join('; ');
  const { folder } = await cached(
    {
      kind: 'yosys',
      files: { 'design.v': design.text + pinsText(design) },
      key: [script, await toolVersion('yosys', signal)],
      products: [PRODUCT],
      async make(cwd) {
        onProgress?.(`synthesising ${title}`);
        await runTool('yosys', ['-q', '-p', script], { cwd, signal });
      },
    },
    cache,
  );
  const file = join(folder, PRODUCT);
  const module: MappedModule = JSON.parse(readFileSync(file, 'utf8')).modules[design.top];
  return { file, module, area: areaOf(module, FAMILIES[family]) };
}
