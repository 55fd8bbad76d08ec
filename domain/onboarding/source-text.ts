// The pieces of which generated TypeScript is made.

export const QUESTION = '// QUESTION:';

/** A string literal. A header is a partner's text, so nothing in it may end the literal or the line. */
export function quoted(text: string): string {
  const escaped = JSON.stringify(text)
    .slice(1, -1)
    .replace(/\\.|'|[\u2028\u2029]/g, (found) => {
      if (found === '\\"') return '"';
      if (found === "'") return "\\'";
      return found.length === 1 ? `\\u${found.charCodeAt(0).toString(16)}` : found;
    });
  return `'${escaped}'`;
}

export const listOf = (texts: readonly string[]): string => `[${texts.map(quoted).join(', ')}]`;
export const indent = (lines: readonly string[]): string[] => lines.map((line) => line && `  ${line}`);
export const asking = (question: string | false | undefined): string[] => (question ? [`${QUESTION} ${question}`] : []);
export const commentedOut = (lines: readonly string[]): string[] => lines.map((line) => `// ${line}`);
export const fileOf = (lines: readonly string[]): string => `${lines.join('\n')}\n`;

/** The suffix keeps it from being a keyword or one of the imports. */
export const variableFor = (partner: string): string =>
  `${partner.replace(/[-_]+(.?)/g, (_, letter: string) => letter.toUpperCase())}Partner`;
