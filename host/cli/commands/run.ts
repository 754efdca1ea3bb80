import { OPTIONS } from '../../options/table.ts';
import { flag } from '../../options/values.ts';
import { command } from '../command.ts';
import { interruptibly, report } from '../terminal.ts';

function onListening(port: number): void {
  report(`Waiting for gdb. Start it with: gdb-multiarch -ex 'target remote 127.0.0.1:${port}'`);
}

export const runCommand = command({
  usage: 'run <file>',
  purpose: "Run a Scheme program or a static PowerPC ELF. The program's own arguments follow --",
  options: { ...OPTIONS, quiet: { type: flag, meaning: 'Print no summary' } },
  aliases: { quiet: 'q' },
  takesRest: true,

  async perform({ files: [file], options: { quiet, ...options }, rest: args }) {
    const { run } = await import('../../watched-run.ts');
    const { formatSummary } = await import('../../run/summary.ts');
    const { formatEvictionReport } = await import('../../trace/eviction-report.ts');
    const { status, message, whereabouts, statistics, evictions, captured, profile } = await interruptibly((signal) =>
      run(
        { file },
        { ...options, args, signal, onListening, onWarning: report, onProgress: quiet ? undefined : report },
      ),
    );
    if (message !== undefined) report(message);
    if (whereabouts) {
      const { formatBacktrace, formatRegisters } = await import('../../run/whereabouts.ts');
      report(formatBacktrace(whereabouts) + (statistics.ending === 'fault' ? `\n${formatRegisters(whereabouts)}` : ''));
    }
    // The program's last line may have no ending.
    if (!quiet) report(`\n${formatSummary(statistics)}`);
    if (evictions) report(`\n${formatEvictionReport(evictions)}`);
    if (profile) report(`\n${(await import('../../trace/profile.ts')).formatProfile(profile)}`);
    if (captured?.text) report(`\n${captured.text}`);
    const note = captured && !quiet && (await import('../../trace/report.ts')).formatCaptured(captured);
    if (note) report(`\n${note}`);
    return status;
  },
});
