export * from "@sitos/blas";
