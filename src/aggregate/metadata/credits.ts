// Libraries copy the title page, which says who did what: "edited by A. Lee ... [and others]".

const DEED =
  '(?:edited|written|compiled|translated|illustrated|selected|retold|adapted|revised|introduced|narrated|arranged|collected|eds?\\.|(?:with )?(?:an? )?(?:foreword|introduction|preface|illustrations))';
const BY = new RegExp(
  `(?<=^|[,;] )(?:(?:${DEED},? (?:(?:and|&) )?){0,3}by:?|(?:herausgegeben|hrsg\\.) von|sous la direction de|a cura di|editors?:?|под ред(?:\\.|акцией)) `,
  'gi',
);
/** Short ones only in lower case, for "Lee, Ed" is a person. */
const TRAILING_ROLE =
  /(?:,| -) (?:(?:[Ss]eries |[Gg]eneral |[Vv]olume |[Gg]uest |[Cc]o-?)?[Ee]ditors?(?:[- ]in[- ][Cc]hief)?|[Aa]uthors?|[Cc]ompilers?|[Tt]ranslators?|[Ii]llustrators?|[Nn]arrators?|Herausgeber|[Hh]rsg|éditeurs?|[eé]ds?|Eds|comp|trans|dir|coords?|red|ред|сост)\.?(?=$|[,;]| \|)/gu;
const OTHERS =
  /,? ?(?:(?:\. ?\. ?\.|…) ?)?[[(]?(?:(?<!\p{L})(?:et\.? al(?:ii)?|(?:and|&) (?:\w+ )?others|u\. ?a\.|и др)(?!\p{L}))\.?[\])]?/giu;
/** The national libraries of France and Italy. */
const ROLE_OR_DATES =
  /\. (?:Auteur|Éditeur|Traducteur|Illustrateur|Préfacier)\b[^;|]*| ?<[^<>]*\d[^<>]*>/g;
const SUPPLIED = /\[(and|by|edited by|editors?,)\]/gi;
/** "[美] 斯蒂芬·金 著" is American, and wrote it. */
const EAST_ASIAN_MARKS =
  /^[（【〔［][^）】〕］]{1,4}[）】〕］] ?| ?[（［][^）］]{1,4}[）］]$|(?:[ ／/]|(?<=\p{sc=Han}{3}))(?:[编編]?著|主[编編])$| (?:지음|저)$/gu;

/** An author field without the words that aren't part of a name. */
export function withoutCredits(field: string): string {
  return field
    .replace(SUPPLIED, '$1')
    .replaceAll('،', ',')
    .replace(ROLE_OR_DATES, '')
    .replace(OTHERS, '')
    .replace(BY, '')
    .replace(TRAILING_ROLE, '')
    .replace(EAST_ASIAN_MARKS, '')
    .trim();
}
