/** The roles of OPDS 2, each with the MARC relator code that Atom feeds give in `opf:role`. */
export const RELATOR_CODES: ReadonlyMap<string, string> = new Map([
  ['translator', 'trl'],
  ['editor', 'edt'],
  ['artist', 'art'],
  ['illustrator', 'ill'],
  ['letterer', 'ltr'],
  ['penciler', 'pnc'],
  ['colorist', 'clr'],
  ['inker', 'ink'],
  ['narrator', 'nrt'],
]);

export const ROLES = [...RELATOR_CODES.keys()];

export function roleOf(nameOrCode: string | undefined): string | undefined {
  const stated = nameOrCode?.trim().toLowerCase();
  return ROLES.find((role) => role === stated || RELATOR_CODES.get(role) === stated);
}
