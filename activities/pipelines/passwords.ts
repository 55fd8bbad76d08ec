// A password in a URL stays in the memory of the command that was given it. The workflow gets the URL without it.
import { splitPassword } from '../../domain/pipeline/url-passwords';

const wholeUrls = new Map<string, string>();

export function withholdPassword(text: string): string {
  const split = splitPassword(text);
  if (split) wholeUrls.set(split.bare, split.whole);
  return split?.bare ?? text;
}

/** Only a worker in the command's own process has the password. Any other gets the text as it is. */
export const restorePassword = (text: string): string => wholeUrls.get(text) ?? text;
