export * from "@sitos/core";
