// Holds the commands that the docs and the product's own messages name to the real program.
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import type { Command } from 'commander';
import { createProgram } from '../../client/program';
import { ROOT } from '../support/folders';

const read = (path: string) => readFileSync(join(ROOT, path), 'utf8');
const filesIn = (folder: string, ending: string) =>
  readdirSync(join(ROOT, folder), { recursive: true, encoding: 'utf8' })
    .filter((name) => name.endsWith(ending))
    .map((name) => join(folder, name));
const found = (text: string, pattern: RegExp) => Array.from(text.matchAll(pattern), ([, match]) => match);

const PAGES = ['README.md', ...filesIn('docs', '.md')];
const BLOCK = /^```.*\n([^]*?)^```/gm;
const TYPED = /^(?:\$ |\w+=\S+ )?(?:npx burnish|burnish|npm run client --|docker compose run --rm burnish) (.*)/gm;

const allCommands = (command: Command): Command[] => [command, ...command.commands.flatMap(allCommands)];

/** As a shell would split them, up to a comment, a pipe or the like. */
function wordsOf(line: string) {
  const words = found(line, /("[^"]*"|'[^']*'|\S+)/g);
  const end = words.findIndex((word) => /^(#|[&|>]+$)/.test(word));
  return words.slice(0, end < 0 ? undefined : end).map((word) => word.replace(/^(["'])(.*)\1$/, '$2'));
}

/** The program's complaint about a whole command line. No command is carried out. */
function faultIn(line: string) {
  const program = createProgram();
  for (const command of allCommands(program)) {
    command.configureOutput({ writeOut: () => {}, writeErr: () => {} });
    if (command.commands.length === 0) command.action(() => {});
  }
  try {
    program.parse(wordsOf(line), { from: 'user' });
    return [];
  } catch (error) {
    return (error as { exitCode: number }).exitCode === 0 ? [] : `${line}: ${(error as Error).message}`;
  }
}

/** A mention may leave words out, so only its command and its flags must exist. */
function faultInMention(mention: string) {
  const path = [createProgram()];
  for (const word of mention.split(' ')) {
    const { commands } = path.at(-1)!;
    if (commands.length === 0 || !/^[a-z][a-z-]*$/.test(word) || word === 'help') break;
    const next = commands.find((command) => command.name() === word);
    if (!next) return `${mention}: no command ${word}`;
    path.push(next);
  }
  const flags = ['--help', ...path.flatMap(({ options }) => options.flatMap(({ long, short }) => [long, short]))];
  const unknown = found(mention, /(--[a-z-]+)/g).filter((flag) => !flags.includes(flag));
  return unknown.length === 0 || mention.startsWith('pipeline run') ? [] : `${mention}: no flag ${unknown}`;
}

describe.each(PAGES)('%s', (page) => {
  const text = read(page);
  const prose = text.replace(BLOCK, '');

  test('every command in it is one that the program takes', () => {
    const lines = found(text, BLOCK).flatMap((block) => found(block.replaceAll('\\\n', ' '), TYPED));
    expect(lines.flatMap(faultIn)).toEqual([]);
    expect(found(prose, /`(?:npx )?burnish ([^`]+)`/g).flatMap(faultInMention)).toEqual([]);
    const { scripts } = JSON.parse(read('package.json'));
    expect(found(text, /npm run ([\w:]+)/g).filter((name) => !(name in scripts))).toEqual([]);
  });

  test('its links lead somewhere', () => {
    const isDead = (link: string) => {
      const [path, anchor] = link.split('#');
      const target = path ? join(dirname(page), path) : page;
      if (!existsSync(join(ROOT, target))) return true;
      const slug = (heading: string) =>
        heading
          .toLowerCase()
          .replace(/[^\w -]/g, '')
          .replaceAll(' ', '-');
      return (
        anchor !== undefined &&
        !found(read(target), /^#+ (.*)/gm)
          .map(slug)
          .includes(anchor)
      );
    };
    expect(found(prose, /\]\((?!https?:)([^)]+)\)/g).filter(isDead)).toEqual([]);
  });
});

test('a wrong command would be noticed', () => {
  expect(found('npx burnish run acme --form drop # a slip', TYPED).flatMap(faultIn)).toHaveLength(1);
  expect(['members imprt <file>', 'report <partner> --csv'].flatMap(faultInMention)).toHaveLength(2);
});

test('the README leads to every page', () => {
  expect(PAGES.slice(1).filter((page) => !read('README.md').includes(`(${page})`))).toEqual([]);
});

test("the commands that the product's messages suggest exist", () => {
  const sources: string[] = JSON.parse(read('tsconfig.json')).include.flatMap((folder: string) =>
    filesIn(folder, '.ts'),
  );
  const mentions = sources.flatMap((path) => found(read(path), /(?<![\w/.-])burnish ([a-z][^`'"\n\\,.;]*)/g));
  expect(mentions.length).toBeGreaterThan(10);
  expect(mentions.flatMap(faultInMention)).toEqual([]);
});

test('--help leads with the main job, and has each command on one line of a narrow terminal', () => {
  const [, , first, ...others] = createProgram().helpInformation().split('\n\n');
  expect(first).toMatch(/^Claims.*\n +demo .*\n +run /);
  expect([first, ...others.slice(0, -1)].join('\n')).not.toMatch(/^ {3}/m);
});
