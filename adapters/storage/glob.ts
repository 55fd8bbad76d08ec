const TOKENS = /\*\*\/|\*+|\?|\[[^\]/]+\]|\{[^{}/]*,[^{}/]*\}|./gsu;
const WILDCARD = /[*?]|\[[^\]/]+\]|\{[^{}/]*,[^{}/]*\}/;
const VISIBLE_NAME = '(?!\\.)[^/]+';

const escaped = (text: string): string => text.replace(/[\\^$.*+?()[\]{}|]/g, '\\$&');

function characterClass(token: string): string {
  const source = `[${token.slice(1, -1).replaceAll('\\', '\\\\').replace(/^[!^]/, '^/')}]`;
  try {
    return new RegExp(source, 'u').source;
  } catch {
    return escaped(token);
  }
}

function sourceOf(glob: string): string {
  return glob.replace(TOKENS, (token: string, at: number) => {
    const startsName = at === 0 || glob[at - 1] === '/';
    const notHidden = startsName ? '(?!\\.)' : '';
    if (token === '**/') return startsName ? `(?:${VISIBLE_NAME}/)*` : '[^/]*/';
    if (token.startsWith('*')) return `${notHidden}[^/]*`;
    if (token === '?') return `${notHidden}[^/]`;
    if (!WILDCARD.test(token)) return escaped(token);
    // Brackets and braces also stand for themselves, as a folder above the files may have them in its name.
    const choices = token.startsWith('[') ? [characterClass(token)] : token.slice(1, -1).split(',').map(sourceOf);
    return `(?:${[escaped(token), ...choices].join('|')})`;
  });
}

/** A location with wildcards: `*`, `?`, `[0-9]`, `{a,b}`, and `**` for any folders. They pass over hidden names. */
export interface Glob {
  /** What every match starts with. */
  readonly prefix: string;
  /** Whether a file matches, or lies in a folder that does. */
  takes(url: string): boolean;
  /** Whether a folder is worth looking into. */
  leadsInto(folder: string): boolean;
}

export function parseGlob(location: string): Glob | undefined {
  const start = location.search(WILDCARD);
  if (start < 0) return undefined;
  const whole = new RegExp(`^${sourceOf(location)}(?:/${VISIBLE_NAME})*$`, 'su');
  const names = location.split('/');
  return {
    prefix: location.slice(0, start),
    takes: (url) => whole.test(url),
    leadsInto: (folder) =>
      folder.split('/').every((name, depth) => {
        const isOpen = depth >= names.length || names.slice(0, depth + 1).includes('**');
        return isOpen || new RegExp(`^${sourceOf(names[depth] ?? '')}$`, 'su').test(name);
      }),
  };
}
