#!/usr/bin/env node
import { main } from "@sitos/cli";

process.exitCode = await main(process.argv.slice(2));
