import { splitPassword, withoutPasswords } from '../../../domain/pipeline/url-passwords';

test.each([
  ['postgres://u:secret@h:5/db', 'postgres://u@h:5/db', 'postgres://u:secret@h:5/db'],
  ['postgres://u:s%40t@h/db', 'postgres://u@h/db', 'postgres://u:s%40t@h/db'],
  ['postgres://u:1/2#3@4%@h/db', 'postgres://u@h/db', 'postgres://u:1%2F2%233%404%25@h/db'],
  ['postgres://u@h/db?password=s&ssl=1', 'postgres://u@h/db?ssl=1', 'postgres://u@h/db?password=s&ssl=1'],
  ['postgres://h:5/db?ssl=1&password=s@t', 'postgres://h:5/db?ssl=1', 'postgres://h:5/db?ssl=1&password=s@t'],
  ['https://:secret@h', 'https://@h', 'https://:secret@h'],
])('the password of %s is taken out', (url, bare, whole) => {
  expect(splitPassword(url)).toEqual({ bare, whole });
  expect(withoutPasswords(`Cannot read ${url} now`)).toBe(`Cannot read ${bare} now`);
});

test.each(['postgres://u@h:5432/db', 'http://h:9200', 's3://bucket/a:b@c', '/data/a:b@c'])('%s has none', (text) => {
  expect(splitPassword(text)).toBeUndefined();
});
