/** Common given names, in lower case and without accents. They tell a name from a title. */
export const GIVEN_NAMES: ReadonlySet<string> = new Set(
  `aaron abby abigail abraham adam adrian agatha agnes ahmed alan alastair albert alberto aldous alec
  alejandro aleksandr alessandro alex alexander alexandra alexandre alexis alfred ali alice alison
  allen ally alyson amanda amelie amy ana anders andre andrea andreas andrew andrzej andy angela anita
  ann anna anne annie anthony antoine anton antonio arnaldur arnold arthur ashley astrid audrey ayn
  barbara barry beatrix becky ben benjamin bernard bernhard beth betty beverly bill bob brad bram
  brandon brenda brent bret brian bruce bryan camilla carl carlo carlos carol caroline carolyn carrie
  cassandra catherine cecelia charlaine charles charlie charlotte cheryl chris christian christina
  christine christopher chuck cindy claire clara claude claudia clive colin colleen connie cormac
  cornelia cory craig cynthia dale dan daniel danielle daphne dave david dean debbie deborah dennis
  derek diana diane dmitri don donald donna doris dorothy doug douglas ed eddie edgar edith edmund
  eduardo edward edwin elena elie elin elisabeth elizabeth ellen emile emily emma enid eoin eric erica
  erich erik erin ernest ernst eugene eva evelyn federico fernando fiona frances francesco francis
  francisco francois frank franz fred frederic frederick fredrik friedrich fyodor gabriel gail garth
  gary gena gene geoffrey georg george georges georgette gerald gilbert gillian giovanni giuseppe glen
  glenn gordon graham greg gregory guillaume gunter gustave guy hannah hans harlan harold harper
  harriet harry haruki heather heinrich helen henning henri henrik henry herbert herman hermann hilary
  holly honore howard hugh hugo iain ian ilona irene iris irvine isaac isabel italo ivan jack jackie
  jacob jacqueline jacques james jamie jan jane janet jared jasper jason javier jay jean jeanne
  jeannette jeff jeffery jeffrey jennifer jenny jeremy jerome jerry jessica jill jim jo joan joanna
  joanne joao jodi joe joel johann johanna johannes john jojo jon jonas jonathan jorge jose joseph
  josh joshua joyce juan judith judy jules julia julian julie juliet julio jussi justin karen karin
  karl kate katherine kathleen kathryn kathy katie kazuo keith kelley kelly ken kenneth kerstin kevin
  khaled kim klaus kristen kristin kurt larry lars laura laurell lauren laurence laurie lawrence lee
  leigh leo leon leonard leslie lewis liane linda lisa liz lois lori louis louisa louise lucy ludwig
  luigi luis lynn madeleine maeve maggie malcolm manuel marc marcel marco marcus margaret marguerite
  maria marian marianne marie marilyn mario marion marissa mark markus martha martin mary matt matthew
  maurice max maya meg megan melanie melissa mercedes michael michel michelle miguel mike mikhail milan
  mitch molly nancy naomi natalie nathan nathaniel neal neil nelson nicholas nick nicola nicolas nicole
  nikolai nina nora norman octavia oliver olga olivia orhan orson oscar pablo pamela pat patricia
  patrick paul paula paulo pedro peter philip philippa philippe phillip pierre rachel rafael ralph ray
  raymond rebecca rene richard richelle rick roald rob robert roberto robin roger roland ron ronald ross
  roy rudyard russell ruth sally salman sam samantha samuel sandra sara sarah scott sean sebastian
  sergei shannon sharon sherrilyn shirley sidney simon simone sophie stanislaw stanley stefan stephanie
  stephen stephenie steve steven stieg stuart sue susan susanna suzanne sylvia tamora ted terry tess
  theodor theodore thomas tim timothy tina todd tom toni tony tracy truman umberto ursula veronica
  victor victoria vince vincent virginia vladimir walt walter warren wendy wilbur wilhelm wilkie
  william wolfgang zadie
  агата александр алексей анатолий андрей анна антон аркадий борис вадим валентин василий виктор
  владимир григорий дарья джек джон дмитрий евгений елена иван игорь ирина константин лев людмила
  максим марина мария михаил наталья николай олег ольга павел петр роберт сергей стивен татьяна федор
  юрий أحمد محمد علي محمود نجيب يوسف`
    .normalize('NFD')
    .replace(/\p{M}/gu, '')
    .split(/\s+/),
);
