// What XML forbids, lone surrogates included, with the C1 controls that it discourages.
const FORBIDDEN = /[^\t\n\r\x20-\x7e\xa0-\ud7ff\ue000-\ufffd\u{10000}-\u{10ffff}]/gu;

// Much quicker without the `u` flag, and most text passes.
const SUSPECT = /[^\t\n\r\x20-\x7e\xa0-\ud7ff\ue000-\ufffd]/;

const SUSPECT_OR_BREAK = /[^\x20-\x7e\xa0-\ud7ff\ue000-\ufffd]/;

/** Without the characters that XML can't carry. */
export function legalText(text: string): string {
  return SUSPECT.test(text) ? text.replace(FORBIDDEN, '') : text;
}

/** A title, name or label: one trimmed line, or nothing. */
export function line(text: string | undefined): string | undefined {
  if (!text) return undefined;
  if (!SUSPECT_OR_BREAK.test(text)) return detached(text) || undefined;
  const trimmed = detached(legalText(text));
  const flat = /[\t\n\r]/.test(trimmed) ? trimmed.replace(/[ \t\n\r]+/g, ' ') : trimmed;
  return flat || undefined;
}

/** Trimmed lines, with at most one empty line between them. */
export function paragraphs(text: string): string {
  if (!SUSPECT_OR_BREAK.test(text)) return detached(text);
  const lines = text.split(/\r\n|[\n\r\v\f]/).map((each) => legalText(each).trim());
  return detached(lines.join('\n').replace(/\n{3,}/g, '\n\n'));
}

/** Trims a copy. V8 makes a substring a view, which would keep the whole document alive. */
function detached(text: string): string {
  return ` ${text}`.trim();
}
