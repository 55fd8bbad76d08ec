// How `--help` and the complaints about a command line read.
import { type Command, Help, type HelpConfiguration } from 'commander';

const usual = new Help();

export const HELP: HelpConfiguration = {
  showGlobalOptions: true,

  /** Nearly every command has options, so a list of commands need not say so. */
  subcommandTerm(command: Command): string {
    const choices = command.commands.map((each) => each.name()).join('|');
    const term = usual.subcommandTerm(command).replace(' [options]', '');
    return choices !== '' && choices.length <= 10 ? `${term} ${choices}` : term;
  },

  /** Commands come before options. */
  formatHelp(command: Command, helper: Help): string {
    const sections = usual.formatHelp(command, helper).trimEnd().split('\n\n');
    const comesLast = (text: string): number => Number(/^(Global )?Options:/.test(text));
    return `${sections.sort((left, right) => comesLast(left) - comesLast(right)).join('\n\n')}\n`;
  },
};

/** Commander's complaint, as a sentence like any other of Burnish's. */
export function asSentence(complaint: string): string {
  const [first = '', ...others] = complaint.replace(/^error: /, '').split('\n');
  const sentence = `${first.charAt(0).toUpperCase()}${first.slice(1)}${first.endsWith('.') ? '' : '.'}`;
  return [sentence, ...others.map((line) => line.replace(/^\((.*)\)$/, '$1'))].join(' ');
}
