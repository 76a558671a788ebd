import { expect, it } from "vitest";
import * as entry from "./worker.ts";

it("gives workers no default export, whose loading can abort Node if they are ended", () => {
  expect(Object.keys(entry)).toEqual(["work"]);
});
