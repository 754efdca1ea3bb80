/** The manual's tables of options come from the code's. After changing an option, `vitest run cli/manual -u` rewrites them. */
import { readFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { expect, test } from 'vitest';
import { describeDefault } from '../../../host/cli/command.ts';
import { COMPARE_OPTIONS } from '../../../host/cli/commands/compare.ts';
import { STUDY_OPTIONS } from '../../../host/cli/commands/study.ts';
import { OWN_SYNTH_OPTIONS } from '../../../host/cli/commands/synth.ts';
import { EMIT_OPTIONS } from '../../../host/hardware/options.ts';
import { OPTION_GROUPS, type OptionTable } from '../../../host/options/table.ts';
import { spell } from '../../../host/options/text.ts';
import { CAUSES } from '../../../host/run/statistics.ts';
import { markdownTable } from '../../../host/output/text-table.ts';
import { printer, runCaptured } from '../run/executables.ts';

const TABLES: Record<string, OptionTable> = {
  ...OPTION_GROUPS,
  compare: COMPARE_OPTIONS,
  study: STUDY_OPTIONS,
  emit: EMIT_OPTIONS,
  synth: OWN_SYNTH_OPTIONS,
};

const page = (name: string) => fileURLToPath(new URL(`../../../docs/${name}.md`, import.meta.url));

function tableOf(options: OptionTable): string {
  const rows = Object.entries(options).map(([name, option]) => [
    `\`${[`--${spell(name)}`, option.type.placeholder].filter(Boolean).join(' ')}\``,
    describeDefault(option) ?? '',
    option.meaning,
  ]);
  const columns = ['Option', 'Default', 'Meaning'].map((title) => ({ title }));
  return markdownTable({ columns, rows }, (text) => text.replaceAll('|', '\\|'));
}

test.each(['command-line', 'waveforms', 'hardware', 'compare', 'results'])(
  'docs/%s.md has the options as they are',
  async (name) => {
    const current = readFileSync(page(name), 'utf8').replace(
      /(<!-- options: (\w+) -->\n\n)(\|.*\n)*/g,
      (_, marker, group) => marker + tableOf(TABLES[group]),
    );
    await expect(current).toMatchFileSnapshot(page(name));
  },
);

test('the manual has every group of options, every field of the statistics and every cause', async () => {
  const manual = ['command-line', 'waveforms', 'hardware', 'compare', 'results', 'statistics']
    .map((name) => readFileSync(page(name), 'utf8'))
    .join('');
  for (const group of Object.keys(TABLES)) expect(manual).toContain(`<!-- options: ${group} -->`);
  const { statistics } = await runCaptured(printer(''));
  for (const name of [...Object.keys(statistics), ...CAUSES]) expect(manual).toContain(`| \`${name}\``);
});
