import { UnavailableError } from "@sitos/core";

/** Loads the functions that need Node, so that nothing else in the package depends on it. */
export async function fileSystem(path: string): Promise<typeof import("./node-files.ts")> {
  if (!globalThis.process?.versions?.node) {
    throw new UnavailableError(
      `${path}: paths need Node's file system. In a browser, read from a URL, a File or bytes, ` +
        "and write to a WritableStream.",
    );
  }
  return import("./node-files.ts");
}
