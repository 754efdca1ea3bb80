import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { cached, type CacheOptions } from '../../emulator/tools/cache.ts';
import { runTool, toolVersion } from '../../emulator/tools/outside-tools.ts';
import type { EmittedDesign } from '../../hdl/language/index.ts';
import type { FamilyName } from './families.ts';
import type { MappedModule } from './mapped-module.ts';
import { PINS, pinsText } from './pins.ts';

export interface Mapping {
  /** The design alone, flattened. */
  readonly module: MappedModule;
  /** The file of the design within its pins, for nextpnr. */
  readonly file: string;
}

const PRODUCT = 'mapped.json';

/** Maps a design to the cells of a family. `title` names it in the report of progress. */
export async function mapToCells(
  design: EmittedDesign,
  family: FamilyName,
  title: string,
  { cache, signal, onProgress }: CacheOptions,
): Promise<Mapping> {
  const script = [
    'read_verilog design.v',
    // The pins stay a module apart, so that they are not counted.
    `setattr -mod -set keep_hierarchy 1 ${design.top}`,
    // The last stage would name each anonymous net after some neighbour, and so mislabel the critical path.
    `synth_${family} -top ${PINS} -run :check`,
    'blackbox =A:whitebox',
    `write_json ${PRODUCT}`,
  ].join('; ');
  const { folder } = await cached(
    {
      kind: 'yosys',
      files: { 'design.v': design.text + pinsText(design) },
      key: [script, await toolVersion('yosys')],
      products: [PRODUCT],
      async make(cwd) {
        onProgress?.(`synthesising ${title}`);
        await runTool('yosys', ['-q', '-p', script], { cwd, signal });
      },
    },
    cache,
  );
  const file = join(folder, PRODUCT);
  return { file, module: JSON.parse(readFileSync(file, 'utf8')).modules[design.top] };
}
