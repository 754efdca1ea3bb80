import { readFileSync } from 'node:fs';
import { expect } from 'vitest';

interface Row {
  serial: number;
  label: string;
  tip: string;
  stages: string;
  stageTips: string[];
  retireId?: number;
  flushed?: boolean;
}

/** The rows of a Kanata log, as Konata's description of the format has them. Each must end, and just once. */
export function readKanata(file: string): Row[] {
  const rows: Row[] = [];
  for (const line of readFileSync(file, 'utf8').split('\n')) {
    const [command, id, third, fourth] = line.split('\t');
    const row = rows[Number(id)];
    if (command === 'I') rows[Number(id)] = { serial: Number(third), label: '', tip: '', stages: '', stageTips: [] };
    if (/^[LSR]$/.test(command) && row.flushed !== undefined) throw new Error(`after the row's end: ${line}`);
    if (command === 'S') row.stages += fourth;
    if (command === 'R') [row.retireId, row.flushed] = [Number(third), fourth === '1'];
    if (command === 'L' && third === '2') row.stageTips.push(fourth);
    else if (command === 'L') row[third === '0' ? 'label' : 'tip'] += fourth.replaceAll('\\n', '\n');
  }
  expect(rows.filter(({ flushed }) => flushed === undefined)).toEqual([]);
  return rows;
}
