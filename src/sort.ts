export * from "@sitos/sort";
