import { dirname } from "node:path";

export const PACKAGE_ROOT: string = dirname(dirname(import.meta.dirname));
