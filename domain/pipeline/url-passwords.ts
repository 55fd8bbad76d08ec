// People paste passwords into URLs unescaped, so these patterns take more than a URL parser would.
const IN_USER_PART = /^([a-z][a-z0-9+.-]*:\/\/[^:/]*):(.*)@([^@]*)$/is;
const IN_QUERY = /([?&])password=([^&]*)&?/i;

function decoded(text: string): string {
  try {
    return decodeURIComponent(text);
  } catch {
    return text;
  }
}

/** For a URL that holds a password: the URL without it, and the URL with it properly escaped. */
export function splitPassword(text: string): { bare: string; whole: string } | undefined {
  if (!/^[a-z][a-z0-9+.-]*:\/\//i.test(text)) return undefined;
  const withoutQuery = IN_QUERY.test(text) ? text.replace(IN_QUERY, '$1').replace(/[?&]$/, '') : text;
  const [, user, password, rest] = IN_USER_PART.exec(withoutQuery) ?? [];
  if (password === undefined) return withoutQuery === text ? undefined : { bare: withoutQuery, whole: text };
  return { bare: `${user}@${rest}`, whole: `${user}:${encodeURIComponent(decoded(password))}@${rest}` };
}

/** A message with the passwords taken out of any URLs in it. */
export function withoutPasswords(message: string): string {
  return message.replace(/[a-z][a-z0-9+.-]*:\/\/\S+/gi, (url) => splitPassword(url)?.bare ?? url);
}
