import { dirname } from "node:path";

export const PACKAGE_ROOT: string = dirname(import.meta.dirname);
