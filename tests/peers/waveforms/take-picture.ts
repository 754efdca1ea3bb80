/** Takes docs/images/eviction.png again: GTKWave under Xvfb, on the dump that the tutorial's command writes. */
import { execFileSync } from 'node:child_process';
import { readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { scratchFolder } from '../../../emulator/tools/cache.ts';
import { findTool } from '../../../emulator/tools/outside-tools.ts';
import { runCommand } from '../../../host/cli/commands/run.ts';
import { trace } from '../../host/trace/programs.ts';
import { commandWith, inCheckout, pictureComment } from '../../host/trace/tutorial.ts';
import { withComment } from '../png-comment.ts';

/** The window is drawn only while GTKWave's event loop runs, which `nop` lets it do. */
const SCRIPT = `
  for {set i 0} {$i < 40} {incr i} { gtkwave::nop; after 50 }
  gtkwave::/File/Grab_To_File picture.png
  for {set i 0} {$i < 40} {incr i} { gtkwave::nop; after 50 }
  gtkwave::/File/Quit`;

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
