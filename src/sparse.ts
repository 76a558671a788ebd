export * from "@sitos/sparse";
