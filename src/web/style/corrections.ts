export const CORRECTIONS = `
.copies { margin-top: 1.25em; }
.copies summary { padding: .375em 0; font-weight: 600; }
.said { overflow: hidden; font-size: .9375em; }
.said dt { float: left; clear: left; width: 6em; color: var(--muted); }
.said dd { margin-left: 6em; }
.book-line { margin-bottom: .375em; }
.book-line .hint { display: block; }
`;
