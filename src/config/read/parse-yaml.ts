import {
  type Document,
  type ErrorCode,
  isPair,
  isScalar,
  LineCounter,
  parse,
  parseAllDocuments,
  visit,
} from 'yaml';
import type { Findings } from '../config-error.js';
import { listRestrictedBy } from './restricting-keys.js';

const QUOTE_IT = 'If that is a value, put it in quotes';

const PLAIN_TEXT = { schema: 'failsafe', logLevel: 'silent' } as const;

const SECOND_DOCUMENT =
  'a line of --- or ... starts a second document, whose settings would be lost. Remove it';

/** The parser's own messages quote the text, which may be a password. */
const SYNTAX_ERRORS: Partial<Record<ErrorCode, string>> = {
  BAD_INDENT: 'the indentation is wrong, or a bracket is not closed',
  DUPLICATE_KEY: 'this key is set twice',
  BAD_DQ_ESCAPE: 'a backslash in double quotes starts an escape. Use single quotes',
  BAD_SCALAR_START: 'a value starts with a reserved character. Put it in quotes',
  MISSING_CHAR: 'a closing quote, a colon, a dash or a space is missing',
  BLOCK_AS_IMPLICIT_KEY: 'the indentation is wrong, or a value with a colon needs quotes',
  MULTILINE_IMPLICIT_KEY: 'the indentation is wrong, or a colon and space are missing',
};

/** The parser reports these as many other errors, on other lines. */
const ROOT_CAUSES = [
  [/^ *\t[ \t]*[^\s#]/m, 'a tab is used to indent. Use spaces'],
  [/^```/m, 'a Markdown fence was copied with the config. Remove the lines of backticks'],
] as const;

/** Maps, lists, nulls and strings. No scalar is converted, so `007` and `1e3` stay as written. */
export function parseYaml(text: string, file: string, findings: Findings): unknown {
  const lineCounter = new LineCounter();
  const yaml = tidied(text);
  const documents = parseAllDocuments(yaml, {
    ...PLAIN_TEXT,
    customTags: ['null'],
    resolveKnownTags: false,
    merge: true,
    lineCounter,
  });
  const at = (offset = 0): string => `${file}, line ${lineCounter.linePos(offset).line}`;
  const problems = new Map<string, string>();
  const [document, second] = [...documents].filter((each) => !isBlank(each));
  if (!document) return null;
  if (second) problems.set(at(second.range[0]), SECOND_DOCUMENT);
  for (const { offset, reason } of syntaxErrors(document, yaml)) {
    if (!problems.has(at(offset))) problems.set(at(offset), reason);
  }
  for (const { offset, sign, isFatal } of signsTakenForSyntax(document)) {
    const reason = `a leading ${sign} has a meaning in YAML. ${QUOTE_IT}`;
    if (isFatal) problems.set(at(offset), reason);
    else findings.warnings.push(`${at(offset)}: ${reason}.`);
  }
  for (const [place, reason] of problems) findings.problems.push(`${place}: ${reason}.`);
  if (problems.size > 0) return undefined;

  try {
    keepLineBreaks(document, yaml);
    return document.toJS({ maxAliasCount: 10_000 });
  } catch {
    findings.problems.push(
      `${file}: an alias expands too far, or << merges something that is not a map.`,
    );
    return undefined;
  }
}

function isBlank({ contents, errors }: Document): boolean {
  return errors.length === 0 && (!contents || (isScalar(contents) && !contents.source));
}

/** YAML joins a value's lines with spaces, which would make two conditions of a query read as one. */
function keepLineBreaks(document: Document, yaml: string): void {
  visit(document, {
    Scalar(role, scalar, path) {
      if (role !== 'value' || !scalar.range || !isRestriction(path.at(-1))) return;
      const written = yaml.slice(scalar.range[0], scalar.range[1]);
      // An empty line is the one break that every style of scalar keeps.
      if (written.includes('\n'))
        scalar.value = parse(written.replaceAll('\n', '\n\n'), PLAIN_TEXT);
    },
  });
}

function isRestriction(pair: unknown): boolean {
  return isPair(pair) && listRestrictedBy(String(pair.key)) !== undefined;
}

/** Text copied from a web page has no-break spaces where YAML needs plain ones. */
function tidied(text: string): string {
  return text
    .replace(/\r\n?/g, '\n')
    .replace(/^[ \u00a0-]*(?:\w[\w-]*:[ \u00a0]*)?/gm, (start) => start.replaceAll('\u00a0', ' '));
}

function syntaxErrors({ errors }: Document, yaml: string): { offset: number; reason: string }[] {
  if (errors.length === 0) return [];
  for (const [pattern, reason] of ROOT_CAUSES) {
    const offset = yaml.search(pattern);
    if (offset >= 0) return [{ offset, reason }];
  }
  return errors.map(({ code, pos }) => ({
    offset: pos[0],
    reason: SYNTAX_ERRORS[code] ?? `this is not valid YAML. ${QUOTE_IT}`,
  }));
}

interface Sign {
  readonly offset?: number;
  readonly sign: string;
  /** Otherwise it is worth a warning. */
  readonly isFatal: boolean;
}

/** Passwords such as `*abc`, `!abc` and `&abc`, which YAML reads as an alias, a tag and an anchor. */
function signsTakenForSyntax(document: Document): Sign[] {
  const found: Sign[] = [];
  visit(document, {
    Alias(_key, alias) {
      if (!alias.resolve(document))
        found.push({ offset: alias.range?.[0], sign: '*', isFatal: true });
    },
    Scalar(_key, { tag, anchor, source, range }, path) {
      const isFatal = isRestriction(path.at(-1));
      if (tag?.startsWith('!')) found.push({ offset: range?.[0], sign: '!', isFatal });
      if (anchor && !source) found.push({ offset: range?.[0], sign: '&', isFatal });
    },
  });
  return found;
}
