/** Takes docs/images/eviction.png again: GTKWave under Xvfb, on the dump that the tutorial's command writes. */
import { execFileSync } from 'node:child_process';
import { readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { crc32 } from 'node:zlib';
import { scratchFolder } from '../../../emulator/tools/cache.ts';
import { findTool } from '../../../emulator/tools/outside-tools.ts';
import { runCommand } from '../../../host/cli/commands/run.ts';
import { trace } from '../../host/trace/programs.ts';
import { commandWith, inCheckout, pictureComment } from '../../host/trace/tutorial.ts';

/** The window is drawn only while GTKWave's event loop runs, which `nop` lets it do. */
const SCRIPT = `
  for {set i 0} {$i < 40} {incr i} { gtkwave::nop; after 50 }
  gtkwave::/File/Grab_To_File picture.png
  for {set i 0} {$i < 40} {incr i} { gtkwave::nop; after 50 }
  gtkwave::/File/Quit`;

/** The chunk that ends every PNG file. */
const END_BYTES = 12;

function withComment(png: Buffer, comment: string): Buffer {
  const chunk = Buffer.from(`....tEXtComment\0${comment}....`, 'latin1');
  chunk.writeUInt32BE(chunk.length - 12);
  chunk.writeUInt32BE(crc32(chunk.subarray(4, -4)), chunk.length - 4);
  return Buffer.concat([png.subarray(0, -END_BYTES), chunk, png.subarray(-END_BYTES)]);
}

const folder = scratchFolder();
try {
  const { source, options } = commandWith('--open', runCommand);
  const { captured } = await trace(source, { ...options, open: false, vcd: join(folder, String(options.vcd)) });
  writeFileSync(join(folder, 'grab.tcl'), SCRIPT);
  // Naming the dump keeps the scratch folder out of the window's title.
  const viewer = [findTool('gtkwave'), '-S', 'grab.tcl', String(options.vcd), captured!.saveFile!];
  execFileSync('xvfb-run', ['-a', '-s', '-screen 0 1920x1080x24', ...viewer], { cwd: folder, stdio: 'ignore' });
  const picture = withComment(readFileSync(join(folder, 'picture.png')), pictureComment(captured!.triggerCycle!));
  writeFileSync(inCheckout('docs/images/eviction.png'), picture);
} finally {
  rmSync(folder, { recursive: true });
}
