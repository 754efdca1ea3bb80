import fc from 'fast-check';
import { expect, test } from 'vitest';
import { checkWords, type Command, operandOf, parsePlainly } from '../../../host/cli/command.ts';
import { parseFully } from '../../../host/cli/parse-fully.ts';
import { flag, path } from '../../../host/options/values.ts';

const options = { quiet: { type: flag, meaning: '' }, outputFile: { type: path('FILE'), meaning: '' } };
const commandOf = (usage: string): Command => ({
  usage,
  purpose: '',
  options,
  aliases: { quiet: 'q', outputFile: 'o' },
  perform: async () => 0,
});

const texts = ['a.scm', 'b c', '007', '1e3', 'x=y', 'true', 'help', '', '"x"', '-5', '-x', '--', 'a,b', '[1]', 'do'];
const phrase = fc.oneof(
  fc.constantFrom(['-q'], ['--quiet'], ['--quiet=true'], ['-qo'], ['-oa'], ['--outputFile'], ['--file'], ['-o']),
  fc.constantFrom(...texts).map((text) => [text]),
  fc
    .constantFrom(...texts)
    .chain((text) => fc.constantFrom(['-o', text], ['--output-file', text], [`--output-file=${text}`])),
);

test.each(['do <file>', 'do <file..>', 'do [name]', 'do'])(
  '`%s` is read as yargs reads it, or is left to yargs',
  async (usage) => {
    const command = commandOf(usage);
    const meaning = (parsed) =>
      ['quiet', 'output-file', '--', operandOf(command)]
        .map((key) => [parsed[key] ?? []].flat().map(String))
        .map((values, i) => (i === 0 ? values.at(-1) : values));
    const lines = fc
      .sample(fc.array(phrase, { maxLength: 3 }), { seed: 1, numRuns: 150 })
      .map((phrases) => phrases.flat());
    const plain = [...new Map(lines.map((words) => [JSON.stringify(words), words])).values()].filter((words) =>
      parsePlainly(command, words),
    );
    expect(plain.length).toBeGreaterThan(10);
    for (const words of plain) {
      checkWords(options, words);
      const request = await parseFully([command], ['do', ...words]);
      expect(meaning(parsePlainly(command, words)), words.join(' ')).toEqual(meaning(request!.parsed));
    }
  },
);
