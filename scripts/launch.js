#!/usr/bin/env node
import { launch } from "./launcher/launch.js";

await launch(process.argv[2], process.argv.slice(3));
