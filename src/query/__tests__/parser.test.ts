import fc from 'fast-check';
import { QuerySyntaxError } from '../../base/errors';
import { parse } from '../parser';
import { extendQuery, stepsOf } from '../steps';
import { nearest } from '../../base/suggest';
import { encodeToken } from '../token';

const seeded = { seed: 20261220, numRuns: 3000 };
const kinds = text => stepsOf(parse(text)).map(step => step.kind);
const firstArgument = text => parse(text).segments[0].actions[0].arguments[0];

test('any string survives encodeToken and parsing', () => {
  const pieces = fc.constantFrom(
    '~',
    '~X~',
    '~E',
    '%',
    '-',
    '/',
    '://',
    'http',
    '\ud800',
    '\udc00'
  );
  const text = fc.string({ unit: fc.oneof(pieces, fc.string({ unit: 'binary', maxLength: 2 })) });
  fc.assert(
    fc.property(text, value => {
      expect(firstArgument(`f-${encodeToken(value)}/g`).text).toBe(value);
    }),
    seeded
  );
});

test('parsing throws only syntax errors, and canonical text means the same', () => {
  const pieces = [...'a~-/-/.R%é 1', '~X~', '~E', '/-/', '-R/', '%41', '%C3', 'a.csv', 'f-', '~.'];
  let accepted = 0;
  fc.assert(
    fc.property(fc.string({ unit: fc.constantFrom(...pieces), maxLength: 9 }), text => {
      let query;
      try {
        query = parse(text);
      } catch (error) {
        expect(error).toBeInstanceOf(QuerySyntaxError);
        return;
      }
      accepted++;
      expect(parse(query.encode()).encode()).toBe(query.encode());
      expect(kinds(query.encode())).toEqual(kinds(text));
    }),
    { ...seeded, numRuns: 20_000 }
  );
  expect(accepted).toBeGreaterThan(1000);
});

test('a syntax error points at its place', () => {
  expect(() => parse('load/Trim')).toThrow(/Expected a command name.*\n {2}load\/Trim\n {7}\^$/);
  expect(() => parse('f-~X~a')).toThrow('Expected "~E"');
  expect(() => parse('f-%C3')).toThrow('UTF-8');
});

test('input past the limits is a syntax error', () => {
  expect(() => parse('f-~X~'.repeat(5000) + 'g' + '~E'.repeat(5000))).toThrow('at most 32 deep');
  expect(() => parse('f-' + 'x'.repeat(100_000))).toThrow('at most 100000 characters');
});

test('unambiguous characters may be typed bare', () => {
  expect(firstArgument('eq-São Paulo, SP').text).toBe('São Paulo, SP');
  expect(stepsOf(parse('données/été.csv/-/dr'))[0].key).toBe('données/été.csv');
});

test('a path before /-/ is a store key even if it looks like actions', () => {
  expect(kinds('one/two/-/three')).toEqual(['key', 'action']);
  expect(kinds('one-a~.b/-/three')).toEqual(['action', 'action']);
});

test('each prefix is a query for the same steps', () => {
  const prefixes = text => stepsOf(parse(text)).map(step => step.prefix());
  expect(prefixes('d/f.csv/-/dr/o.csv')).toEqual([
    '-R/d/f.csv',
    'd/f.csv/-/dr',
    'd/f.csv/-/dr/o.csv'
  ]);
  expect(prefixes('a/-/b/-/c')).toEqual(['a', '-/a/-/b', 'a/-/b/-/c']);
  expect(extendQuery('-R/a.csv', 'dr')).toBe('-R/a.csv/-/dr');
  expect(extendQuery('f-~X~-R/a~E', 'g')).toBe('f-~X~-R/a~E/g');
});

test('the nearest name is suggested only when it is near', () => {
  expect(nearest('haed', ['head_df', 'head'])).toBe('head');
  expect(nearest('head', ['head_df', 'eq'])).toBe('head_df');
  expect(nearest('zebra', ['head_df', 'eq'])).toBeUndefined();
});
