import { paginate, type Span, type TimingOptions } from './pages.ts';
import type { Waveform } from './waveform.ts';

/**
 * A waveform for a terminal, or to be the expected value of a test: a line for each signal, no colour, no spaces at
 * the ends of lines and no final newline.
 *
 *     cycle  0   1   2   3
 *     start ____/‾‾‾\_______
 *     state |idle   |busy
 */
export function textWaveform(waveform: Waveform, options: TimingOptions = {}): string {
  const pages = paginate(waveform, 'some', options).map(({ heading, cycles, rows }) => {
    const line = (name: string, spans: readonly Span[], draw: (span: Span, index: number) => string): string =>
      (name.padEnd(cycles[0].left) + spans.map(draw).join('')).trimEnd();
    return [
      line(heading, cycles, labelled(' ')),
      ...rows.map(({ name, kind, spans }) => line(name, spans, kind === 'level' ? level : labelled('|'))),
    ].join('\n');
  });
  return pages.join('\n\n');
}

function labelled(edge: string): (span: Span) => string {
  return ({ label, left, right }) => (edge + label).padEnd(right - left);
}

function level({ label, left, right }: Span, index: number): string {
  const [edge, line] = label === '1' ? ['/', '‾'] : ['\\', '_'];
  return (index > 0 ? edge : '').padEnd(right - left, line);
}
