import { expect, it } from 'vitest';
import { create } from 'xmlbuilder2';
import { XmlWriter } from '../../src/opds/render/xml-writer.js';
import { legalText } from '../../src/opds/values/plain-text.js';

const CODES = [...Array(0x100).keys(), 0x2028, 0xd7ff, 0xd800, 0xdfff, 0xe000, 0xfffe, 0x1f4d6];

it("escapes each character as xmlbuilder2's own builder does", () => {
  for (const code of CODES) {
    const value = `a${String.fromCodePoint(code)}b`;
    const legal = legalText(value);
    const theirs = create({ version: '1.0', encoding: 'UTF-8' })
      .ele('root', { title: legal })
      .ele('text')
      .txt(legal)
      .end();
    const ours = XmlWriter.document('root', { title: value }, (root) => root.text('text', value));
    expect(ours, `U+${code.toString(16)}`).toBe(theirs);
  }
});
