import { createRequire } from 'node:module';

/** The unified ideographs and their first extension. */
const HAN = { first: 0x3400, last: 0x9fff };

let groups: ReadonlyMap<string, readonly string[]> | undefined;

/** A character's simplified and traditional forms, itself among them. */
export function hanForms(character: string): readonly string[] {
  const code = character.charCodeAt(0);
  if (code < HAN.first || code > HAN.last) return [character];
  groups ??= readGroups();
  return groups.get(character) ?? [character];
}

/** The table is loaded by the first Chinese query, which can't wait for an `import()`. */
function readGroups(): Map<string, string[]> {
  const { sify }: typeof import('chinese-conv') = createRequire(import.meta.url)('chinese-conv');
  const all = Array.from({ length: HAN.last - HAN.first + 1 }, (_, at) =>
    String.fromCharCode(HAN.first + at),
  );
  const found = new Map<string, string[]>();
  [...sify(all.join(''))].forEach((simplified, at) => {
    const traditional = all[at] ?? simplified;
    if (traditional === simplified) return;
    const group = found.get(simplified) ?? [simplified];
    group.push(traditional);
    found.set(simplified, group).set(traditional, group);
  });
  return found;
}
