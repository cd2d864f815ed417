import fc from 'fast-check';
import { expect, it } from 'vitest';
import { runAtOnce } from '../../../src/base/slicing/steps.js';
import { Dictionary } from '../../../src/base/typed-lists/dictionary.js';
import { has, upTo } from '../../../src/base/typed-lists/id-sets.js';
import { NumberList } from '../../../src/base/typed-lists/number-list.js';
import { TextList } from '../../../src/base/typed-lists/text-list.js';

const holds = (...property) => fc.assert(fc.property(...property), { seed: 3 });
const words = fc.array(
  fc.string({ unit: fc.constantFrom(...'abé龍'), minLength: 1, maxLength: 16, size: 'max' }),
  { maxLength: 300, size: 'max' },
);

it('numbers words as they come, alone or joined', () => {
  holds(words, (some) => {
    const dictionary = new Dictionary();
    const distinct = [...new Set(some)];
    const twice = dictionary.numbersOf(some.length > 0 ? [some.join(' '), ...some] : []);
    expect(dictionary.words).toEqual(distinct);
    expect(twice).toEqual([...some, ...some].map((word) => distinct.indexOf(word)));
  });
});

it('sorts texts as strings compare, and keeps equal ones in their order', () => {
  holds(words, fc.constantFrom('', 'a common start '), (some, start) => {
    const list = new TextList();
    for (const word of some) list.push(start + word);
    const backwards = upTo(some.length).reverse();
    const expected = [...backwards].sort((a, b) => (some[a] > some[b]) - (some[a] < some[b]));
    expect([...runAtOnce(list.sorted(backwards))]).toEqual(expected);
  });
});

it('keeps small and large numbers in one list', () => {
  holds(
    fc.array(fc.oneof(fc.nat(), fc.nat(), fc.maxSafeNat()), { maxLength: 60, size: 'max' }),
    (numbers) => {
      const list = new NumberList();
      for (const number of numbers) list.push(number);
      expect([numbers.map((_, at) => list.at(at)), [...list.values]]).toEqual([numbers, numbers]);
    },
  );
});

it('finds an id in a set', () => {
  holds(fc.uniqueArray(fc.nat(20)), fc.nat(22), (ids, id) => {
    expect(has(Int32Array.from(ids).sort(), id)).toBe(ids.includes(id));
  });
});
