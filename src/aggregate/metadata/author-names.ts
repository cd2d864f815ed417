import { GIVEN_NAMES } from '../../opds/given-names.js';
import { fold } from '../../search/text/analyzer.js';
import { isSpanishSurname } from '../../search/text/family-names.js';
import { cleanText } from './clean-text.js';
import { withoutCredits } from './credits.js';
import { givenNameFirst } from './name-order.js';

const NOBODY =
  /^(?:unknown(?: author)?|author unknown|no author|n\/a|none|null|unbekannt|inconnu(?:\(e\))?|desconocido|desconhecido|sconosciuto|onbekend|nieznany|(?:автор )?неизвест(?:ен|но|ный)(?: автор)?|未知|不明|\P{L}*)$/iu;
const ORGANISATION =
  /\b(?:co|company|inc|ltd|llc|gmbh|sons?$|corporation|society|association|institute|university|college of|museum|committee|commission|department|dept|bureau|office|ministry|agency|council|administration|service$|foundation|united states|publishing|publishers|institutes|board (?:of|on)|panel on|division (?:of|on))\b/i;
/** Written after the surname. */
const SUFFIX =
  /^(?:[JS]r\.?|II|III|IV|fils|père|Ph\. ?D\.?|PhD|M\. ?D\.?|MD|MBA|MPH|RN|Psy\.?D\.?|Ed\.D\.?|Esq\.?)$/;
/** What catalogers add after a name: dates, ranks, roles. */
const DATES = /^(?:(?:active|approximately|fl\.|ca?\.|b\.|d\.|born|died) ?)*-?\d/;
const TRAILING_DATES = /(?<!active) (?:\d{4}\??[-–](?:\d{4}|\.{4})?)$/;
const RANK =
  /^(?:Sir|Dame|Lady|Lord|Mrs?\.|Miss|Madame|Rev\.|Dr\.|Saint|Baron(?:ess)?|Count(?:ess)?|Viscount(?:ess)?|Earl|Duke|Duchess|Marqui?ess|Marquis|Graf|Gräfin|Freiherr|Freifrau|Fürst(?:in)?|Prince(?:ss)?|King|Queen|Emperor|Pope|Bishop|\p{Ll}+)(?: (?:of|von|zu|\p{Ll}).*)?$/u;
const PARTICLE =
  /^(?:van|von|der|den|de|del|della|di|da|dos|du|la|le|ten|ter|st\.?|saint|al|el|mac|ben|bin)$/i;
/** "Berg, van der, Jan". */
const PARTICLE_APART = /, ((?:van|von|de|ten|ter)(?: de[nr]?)?), (\p{Lu}[^,]*)/u;
const INITIALS = /^(?:\p{Lu}\.[ -]?)+$|^\p{Lu}$/u;

/** Most fields: "Frank Herbert", "Ursula K. Le Guin". */
const PLAIN_NAME = /^(?!By |Editors? )(?:[A-Z](?:[a-z]+ |\. ?)){1,3}[A-Z][a-z]+$/;
const EAST_ASIAN = /^[\p{sc=Han}\p{sc=Hira}\p{sc=Hang} ]+$/u;
/** A catalog's full stop, as opposed to that of an initial or an abbreviation. */
const FULL_STOP =
  /(?<=\p{L}\p{Ll}{2}|[ -]\p{Lu}\p{Ll}|[\d)])(?<!\b(?:[JS]r|Co|Inc|Ltd|Mrs?|Dr|St|Esq|Rev|Ed|Mme|Mlle|Wm|Th|Ph|Ch|Fr|Jo[hs]|Ja[cs]|Geo|Chas|Thos|pseud|etc))\.$/u;

/** The people in one author field, each with the given name first. */
export function authorNames(field: string): string[] {
  const text = cleanText(field);
  if (PLAIN_NAME.test(text)) return NOBODY.test(text) ? [] : [text];
  const credited = withoutCredits(text);
  // Calibre keeps the commas of a name as pipes, and libraries put pipes between names.
  const isPipedList = / \| |,[^|]*\|\S/.test(credited);
  return (isPipedList ? credited : credited.replace(/\s*\|\s*/g, ', '))
    .split(/[;|；、，]| \/ /)
    .flatMap((list) => namesInList(list.trim(), isPipedList))
    .map(givenNameFirst)
    .filter((name) => !NOBODY.test(name));
}

function namesInList(text: string, isPiped: boolean): string[] {
  if (ORGANISATION.test(text)) return withOrganisation(text);
  const list = text.replace(FULL_STOP, '');
  const bare =
    list.replace(/ ?(?:\([^()]*\)|\[[^[\]]*\])/g, '').trim() || list.replace(/[[\]]/g, '');
  // Only a catalog's heading, which names one person, has these marks.
  const isHeading = isPiped || /, \d{4}/.test(bare);
  return bare
    .replace(TRAILING_DATES, '')
    .split(/,? (?:&|and|with|und(?! zu)|et|и) /)
    .flatMap((part) => namesAroundCommas(part, isHeading));
}

/** "Teddy Slater & Walt Disney Company" is two, and "Scott, Greenwood & Co." one. */
function withOrganisation(list: string): string[] {
  const isPerson =
    GIVEN_NAMES.has(fold(list).split(' ')[0] ?? '') && !/ and (?:Co|Sons?)\b/.test(list);
  const names = list.split(isPerson ? / & |,? and |, / : / & |, /);
  const [first = ''] = names;
  if (!isFullName(first) || ORGANISATION.test(first)) return [list];
  // In "Ann Lee, Columbia University, New York, Bob Ray", places can't be told from people.
  if (names.slice(1, -1).some((name) => ORGANISATION.test(name))) return [first];
  if (names.every(isFullName)) return names;
  return list.startsWith(`${first}, `) && names.length > 3 ? [first] : [list];
}

function commaParts(text: string): string[] {
  return text
    .split(',')
    .map((part) => part.trim())
    .filter((part) => part && !DATES.test(part));
}

function namesAroundCommas(text: string, isHeading: boolean): string[] {
  const parts = commaParts(text.replace(PARTICLE_APART, ', $2 $1'));
  if (parts.every((part) => EAST_ASIAN.test(part))) return eastAsianNames(parts);
  const suffixes = parts.filter((part) => SUFFIX.test(part));
  const [surname, given, ...rest] = parts.filter((part) => !SUFFIX.test(part));
  if (surname === undefined) return [];
  if (given === undefined) return [[surname, ...suffixes].join(' ')];
  if (/^\p{L}+ of /u.test(given) && RANK.test(given)) return [surname];
  const ranked = rest.length > 0 && RANK.test(rest[0] ?? '');
  if (startsList(surname, isHeading) && !ranked && (rest.length > 0 || isFullName(given))) {
    return withSuffixesAttached(parts);
  }
  if (rest.length > 0 && !ranked) return longList(withSuffixesAttached(parts));
  return [[uninverted(surname, given, rest[0]), ...suffixes].join(' ')];
}

/** Whether the words before the first comma are a whole name, and not a double surname. */
function startsList(words: string, isHeading: boolean): boolean {
  return !isHeading && isFullName(words) && !isSpanishSurname(fold(words).split(' ')[0] ?? '');
}

/** "村上, 春樹" keeps its order, and is too short for two people. */
function eastAsianNames(parts: string[]): string[] {
  return parts.length === 2 && parts.join('').length < 6 ? [parts.join(' ')] : parts;
}

/** "Pratchett, Terry, Gaiman, Neil" is two people, and "Homer, Robert Fagles, Bernard Knox" three. */
function longList(parts: string[]): string[] {
  const surnames = parts.filter((_, at) => at % 2 === 0);
  if (surnames.some(isFullName) && isFullName(parts[1] ?? '')) return parts;
  const pairs = surnames.map((surname, at) => [parts[2 * at + 1], surname]);
  return pairs.filter(([given]) => given).map((pair) => pair.join(' '));
}

function uninverted(surname: string, given: string, rank = ''): string {
  // "Guillaume, de Tudèle" isn't inverted.
  if (/^(?:of|the|de|von|da) \p{Lu}/u.test(given)) return `${surname} ${given}`;
  // A peer is listed as "Byron, George Gordon Byron, Baron".
  if (given.endsWith(` ${surname}`)) return given;
  const [, name = given, suffix = ''] = /^(.+)( [JS]r\.?)$/.exec(given) ?? [];
  const particle = / (von|zu|de|di|d')$/.exec(rank)?.[1];
  const before = particle ? `${name} ${particle}` : name;
  return `${before}${/ \p{Ll}['’]$/u.test(before) ? '' : ' '}${surname}${suffix}`;
}

function withSuffixesAttached(parts: readonly string[]): string[] {
  const names: string[] = [];
  for (const part of parts) {
    names.push(SUFFIX.test(part) && names.length > 0 ? `${names.pop()} ${part}` : part);
  }
  return names;
}

/** As opposed to a surname ("Le Guin") or given names ("Ursula K.", "Ludwig van") alone. */
function isFullName(part: string): boolean {
  const words = part.split(' ').filter((word) => !SUFFIX.test(word));
  const [first = '', last = ''] = [words[0], words.at(-1)];
  return (
    words.length > 1 &&
    !PARTICLE.test(first) &&
    !INITIALS.test(last) &&
    !/^\p{Ll}{1,3}$/u.test(last)
  );
}
