import { isUtf8 } from 'node:buffer';
import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { decodeText } from '../../opds/parse/decode-text.js';
import type { Findings } from '../config-error.js';

const NAMES = ['config.yaml', 'config.yml'];

const READ_ERRORS: Readonly<Record<string, string>> = {
  ENOENT: 'there is no such file',
  EISDIR: 'it is a folder, not a file',
  EACCES: 'this user may not read it',
};

export function findConfigFile(
  cwd: string,
  home: string,
  xdgConfigHome?: string,
): string | undefined {
  const bases = [join(home, '.config'), ...(xdgConfigHome ? [xdgConfigHome] : [])];
  return [cwd, ...bases.map((base) => join(base, 'opds-aggregator'))]
    .flatMap((folder) => NAMES.map((name) => join(folder, name)))
    .find((path) => existsSync(path));
}

/** `place` names the file in messages. */
export function readTextFile(path: string, place: string, findings: Findings): string | undefined {
  try {
    const bytes = readFileSync(path);
    if (!isUtf8(bytes) && !bytes.includes(0)) {
      findings.warnings.push(
        `${place} is not UTF-8, so letters beyond ASCII may be misread. Save it as UTF-8.`,
      );
    }
    return decodeText(bytes);
  } catch (error) {
    const { code = 'unknown error' } = error as NodeJS.ErrnoException;
    findings.problems.push(`${place} can't be read: ${READ_ERRORS[code] ?? code}.`);
    return undefined;
  }
}
