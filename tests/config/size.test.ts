import { expect, it } from 'vitest';
import { formatSize, parseSize } from '../../src/config/size.js';

it.each([
  ['2GB', 2e9],
  ['500 mb', 5e8],
  ['1.5GiB', 1.5 * 2 ** 30],
  ['10G', 1e10],
  ['4096', 4096],
  ['0', 0],
  ['1,5GB', undefined],
  ['-1GB', undefined],
  ['lots', undefined],
])('reads the size %s', (written, bytes) => {
  expect(parseSize(written)).toBe(bytes);
});

it('writes sizes to three digits', () => {
  expect([0, 999_999, 1_234_567_890].map(formatSize)).toEqual(['0 B', '1 MB', '1.23 GB']);
});
