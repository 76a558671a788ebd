/** A page compiles every kernel itself, and so downloads none that it does not run. */
export { compileForHost as hostProgramFor } from "@sitos/compiler";
