export * from "@sitos/graph";
