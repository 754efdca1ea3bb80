import { scratch } from '../../host/scratch.ts';
import { findTool, toolOutput } from '../tools.ts';

/** What GTKWave has on its screen: the names of the traces, and the text of some at each of `times`. */
export function view(saveFile: string, rows: readonly string[], times: readonly number[]) {
  const script = scratch({
    'look.tcl': `
      foreach name [gtkwave::getDisplayedSignals] { puts "trace $name" }
      puts "marker [gtkwave::getNamedMarker A]"
      puts "window [gtkwave::getWindowStartTime] [gtkwave::getWindowEndTime]"
      foreach time {${times.join(' ')}} {
        gtkwave::setMarker $time
        foreach row {${rows.map((row) => `{${row}}`).join(' ')}} {
          puts "value $row: [gtkwave::getTraceValueAtMarkerFromName $row]"
        }
      }
      gtkwave::/File/Quit`,
  })('look.tcl');
  const words = ['-a', '-s', '-screen 0 1920x1080x24', findTool('gtkwave'), '-S', script, saveFile];
  const lines = toolOutput('xvfb-run', words, { cwd: '/' }).split('\n');
  const said = (word: string) =>
    lines.filter((line) => line.startsWith(`${word} `)).map((line) => line.slice(word.length + 1));
  return {
    traces: said('trace'),
    values: said('value'),
    marker: said('marker'),
    window: said('window')[0].split(' ').map(Number),
  };
}
