export * from "@sitos/batched";
