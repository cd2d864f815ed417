export const UNTITLED = 'Untitled';
export const UNNAMED_FACET_GROUP = 'Filters';
