import { stemmer } from 'stemmer';
import { startingWith, type Vocabulary } from '../segment/vocabulary.js';

const SHORT_FORMS = `dr=doctor, mr=mister, mrs=missus=ms=miss, st=saint, st=street, ste=sainte,
  mt=mount, ft=fort, rd=road, ave=avenue, vs=versus=v, jr=junior, sr=senior, prof=professor,
  capt=captain, lt=lieutenant, sgt=sergeant, col=colonel, gen=general, rev=reverend, mme=madame,
  co=company, inc=incorporated, bros=brothers, dept=department, no=number, pt=part, vol=volume,
  ed=edition, intro=introduction, and=n=und=et, tv=television, xmas=christmas, ok=okay, oh=o,
  thru=through, til=till=until, math=maths=mathematics, us=usa=u s=united states,
  uk=united kingdom, ny=nyc=new york, la=los angeles, scifi=sf=sci fi=science fiction,
  ai=artificial intelligence, ww1=wwi=world war i=first world war,
  ww2=wwii=world war ii=second world war`;
const BRITISH_WORDS = `grey=gray, plough=plow, tyre=tire, pyjamas=pajamas, aeroplane=airplane,
  jewellery=jewelry, cheque=check, draught=draft, gaol=jail, mum=mom, mummy=mommy, storey=story,
  doughnut=donut, cosy=cozy, aluminium=aluminum, kerb=curb, axe=ax, whisky=whiskey`;
const IRREGULAR_PLURALS = `child=children, person=people, mouse=mice, foot=feet, tooth=teeth,
  goose=geese, ox=oxen, die=dice`;

/**
 * Each is tried both ways. They may make words that don't exist, since only indexed terms are kept.
 */
const BRITISH_PARTS = `our=or, re=er, red=ered, ise=ize, isa=iza, isi=izi, yse=yze, ll=l, ae=e, oe=e,
  ogue=og, ence=ense, mme=m, oul=ol, ous=us, sce=ske, gem=gm, grey=gray`;
const PLURAL_ENDINGS = '=s, =es, y=ies, ys=ies, f=ves, fe=ves, man=men, =x, al=aux, =en, =e';

const SHORTEST_RESPELLED = 5;
const SHORTEST_STEM = 4;
const LONGEST_ENDING = 4;
const MOST_STEMMED = 200;

const groupsOf = (table: string): string[][] => table.split(/,\s+/).map((row) => row.split('='));
const pairsOf = (table: string): (readonly [string, string])[] =>
  groupsOf(table).flatMap((group) =>
    group.flatMap((one) => group.filter((other) => other !== one).map((o) => [one, o] as const)),
  );

const SAME = new Map<string, string[]>();
for (const [one, other] of pairsOf([SHORT_FORMS, BRITISH_WORDS, IRREGULAR_PLURALS].join(', '))) {
  SAME.set(one, [...(SAME.get(one) ?? []), other]);
}
const PARTS = pairsOf(BRITISH_PARTS);
const ENDINGS = pairsOf(PLURAL_ENDINGS);

/** What else these terms are written as: short or in full, British or American. */
export function otherSpellings(terms: string): string[] {
  const found = [...(SAME.get(terms) ?? [])];
  if (terms.length < SHORTEST_RESPELLED || terms.includes(' ')) return found;
  for (const [one, other] of PARTS) {
    for (let at = terms.indexOf(one); at >= 0; at = terms.indexOf(one, at + 1)) {
      found.push(terms.slice(0, at) + other + terms.slice(at + one.length));
    }
  }
  return found;
}

/** Its plurals if it is a singular, and the reverse. */
export function otherNumbers(term: string): string[] {
  return ENDINGS.filter(
    ([ending]) => term.endsWith(ending) && term.length - ending.length >= 2,
  ).map(([ending, other]) => term.slice(0, term.length - ending.length) + other);
}

/** The terms with its stem: `played` for `playing`. */
export function sameStem(vocabulary: Vocabulary, term: string): string[] {
  const stem = stemmer(term);
  if (stem.length < SHORTEST_STEM) return [];
  // A stem may end in an `i` or `e` that its words lack.
  const { start, end } = startingWith(vocabulary, stem.replace(/(?<=...)[ie]$/, ''));
  return vocabulary
    .slice(start, Math.min(end, start + MOST_STEMMED))
    .filter((other) => other.length <= stem.length + LONGEST_ENDING && stemmer(other) === stem);
}
