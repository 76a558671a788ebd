/** The entry point of a worker thread in Node. */
import type { Summons } from "./spaces/host/board.ts";
import { serve } from "./spaces/host/serve.ts";

/**
 * A task that never ends would keep Node alive, so a worker leaves after this long without a job.
 */
const IDLE_MILLISECONDS = 50;

export default (summons: Summons): void => serve(summons, IDLE_MILLISECONDS);
