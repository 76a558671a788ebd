export { type TeamSortOptions, teamSort } from "./bitonic/network.ts";
export { sortSegments } from "./segments/sort-segments.ts";
export { argsort, type SortOptions, sort } from "./sort.ts";
