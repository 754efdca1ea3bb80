/** Data as text that reads back as the same data. */
import { CHARACTER_NAMES, ESCAPES } from './characters.ts';
import type { Datum } from './datum.ts';
import { parseNumber } from './numbers.ts';

type Container = Extract<Datum, { kind: 'pair' | 'vector' }>;

/** Like `write-shared`: pairs and vectors that appear twice get labels. Depth takes no stack. */
export function writeDatum(root: Datum): string {
  const shared = sharedParts(root);
  const labels = new Map<Datum, number>();
  const pending: (Datum | string)[] = [root];
  let text = '';
  for (let next = pending.pop(); next !== undefined; next = pending.pop()) {
    if (typeof next === 'string') text += next;
    else if (next.kind !== 'pair' && next.kind !== 'vector') text += writeAtom(next);
    else if (labels.has(next)) text += `#${labels.get(next)}#`;
    else {
      if (shared.has(next)) {
        text += `#${labels.size}=`;
        labels.set(next, labels.size);
      }
      text += next.kind === 'pair' ? '(' : '#(';
      pending.push(')');
      const items = contents(next, shared);
      for (let i = items.length - 1; i >= 0; i--) pending.push(items[i], i > 0 ? ' ' : '');
    }
  }
  return text;
}

export function writeSymbol(name: string): string {
  const plain = /^(?![#'`,]|\.$)[^\s()[\]";|\p{Cc}]+$/u.test(name) && parseNumber(name) === undefined;
  return plain ? name : delimit(name, '|');
}

function contents(container: Container, shared: ReadonlySet<Datum>): readonly (Datum | string)[] {
  if (container.kind === 'vector') return container.items;
  const items = [container.car];
  let rest = container.cdr;
  for (; rest.kind === 'pair' && !shared.has(rest); rest = rest.cdr) items.push(rest.car);
  return rest.kind === 'null' ? items : [...items, '.', rest];
}

function sharedParts(root: Datum): Set<Datum> {
  const seen = new Set<Datum>();
  const shared = new Set<Datum>();
  const pending = [root];
  for (let next = pending.pop(); next; next = pending.pop()) {
    if (next.kind !== 'pair' && next.kind !== 'vector') continue;
    if (seen.has(next)) shared.add(next);
    else for (const part of next.kind === 'pair' ? [next.car, next.cdr] : next.items) pending.push(part);
    seen.add(next);
  }
  return shared;
}

function writeAtom(datum: Exclude<Datum, Container>): string {
  switch (datum.kind) {
    case 'integer':
      return `${datum.value}`;
    case 'ratio':
      return `${datum.numerator}/${datum.denominator}`;
    case 'real':
      return writeReal(datum.value);
    case 'boolean':
      return datum.value ? '#t' : '#f';
    case 'character':
      return `#\\${characterSpelling(datum.code)}`;
    case 'string':
      return delimit(datum.text, '"');
    case 'symbol':
      return writeSymbol(datum.name);
    case 'null':
      return '()';
    case 'unspecified':
      return '#<unspecified>';
    case 'bytevector':
      return `#u8(${datum.bytes.join(' ')})`;
  }
}

function writeReal(value: number): string {
  if (Number.isNaN(value)) return '+nan.0';
  if (!Number.isFinite(value)) return value > 0 ? '+inf.0' : '-inf.0';
  const text = Object.is(value, -0) ? '-0' : `${value}`.replace('e+', 'e');
  return /[.e]/.test(text) ? text : `${text}.0`;
}

function characterSpelling(code: number): string {
  const character = String.fromCodePoint(code);
  return keyOf(CHARACTER_NAMES, code) ?? (/[\p{C}\s]/u.test(character) ? `x${code.toString(16)}` : character);
}

function delimit(text: string, delimiter: '"' | '|'): string {
  const special = delimiter === '"' ? /["\\\p{Cc}]/gu : /[|\\\p{Cc}]/gu;
  const escaped = text.replace(special, (c) => `\\${keyOf(ESCAPES, c) ?? `x${c.charCodeAt(0).toString(16)};`}`);
  return delimiter + escaped + delimiter;
}

function keyOf<Value>(table: ReadonlyMap<string, Value>, value: Value): string | undefined {
  return [...table].find((entry) => entry[1] === value)?.[0];
}
