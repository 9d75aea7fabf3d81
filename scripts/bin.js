#!/usr/bin/env node
import { launch } from "./launcher/launch.js";

await launch("scripts/cli.ts", process.argv.slice(2));
