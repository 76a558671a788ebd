export * from "@sitos/io";
