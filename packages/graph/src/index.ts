export { CrsGraph, type CrsPattern, type KernelGraph } from "./crs-graph.ts";
