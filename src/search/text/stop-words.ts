const ENGLISH = `a about after again all also an and any are as at be because been before being
  between both but by can could did do does each even ever for from had has have he her here hers
  him his how i if in into is it its just may me more most much must my no nor not now of off on
  once one only or other our out over own she should so some such than that the their them then
  there these they this those through to too under until up upon us very was we were what when
  where which while who whom whose why will with would yet you your`;
const GERMAN = `aber auch auf aus bei das dass dem den der des die ein eine einem einen einer eines
  fur ihr ihre im ist mit nach nicht noch sein seine sich sie sind uber und vom von wie wird zu zum
  zur`;
const ROMANCE = `au aux avec ces cette che com como con dans de del della du el elle est et il la
  las le les los mais nel non para pas per por qui que ses sur sus um uma un una une uno`;
const DUTCH = 'dat een het met niet van voor zijn';
const RUSSIAN = 'в его ее для и из или их как на не но он она они по при с так что это';

/** Folded words that say nothing of what a book is about. */
export const STOP_WORDS: ReadonlySet<string> = new Set(
  [ENGLISH, GERMAN, ROMANCE, DUTCH, RUSSIAN].join(' ').split(/\s+/),
);

/** Readers leave these out at the start of a title. */
export const ARTICLES: readonly string[] =
  'the a an der die das ein eine le la les l un une el los las il de het'.split(' ');
